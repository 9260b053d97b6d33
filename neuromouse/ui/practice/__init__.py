"""The practice games and the Zoom tutorial."""
