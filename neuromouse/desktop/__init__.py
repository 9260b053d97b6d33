"""The operating system's side: pointer, keys, controls, sounds and start at login."""
