"""The operating system's side: pointer, screens and start at login."""
