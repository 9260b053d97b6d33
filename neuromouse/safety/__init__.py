"""What protects the user, whatever else goes wrong."""
