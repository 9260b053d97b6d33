"""Typing on each system, so that every character arrives rightly under any layout."""
