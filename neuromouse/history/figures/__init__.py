"""The charts. matplotlib and MNE load only when one is drawn."""
