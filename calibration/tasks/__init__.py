"""The papers' cursor tasks: control signals in; a scene to draw and trial results out."""
