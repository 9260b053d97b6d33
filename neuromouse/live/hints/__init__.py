"""Tells Zoom where the screen has something to click, from its picture and its controls."""
