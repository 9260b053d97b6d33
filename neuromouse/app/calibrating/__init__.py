"""From labelled recordings to a judged decoder, one module a method."""
