"""The set-up wizard, and the pages and pictures that the morning check shares with it."""
