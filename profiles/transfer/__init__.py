"""One profile as one file, to be carried to another computer."""
