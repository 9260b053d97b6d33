"""What the wizards, the morning check, practice, the demo and the pointing test do. No Qt."""
