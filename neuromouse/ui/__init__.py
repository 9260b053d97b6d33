"""Everything drawn with Qt."""
