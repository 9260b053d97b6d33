"""The cost of a long history: opening its window, and writing its report."""
