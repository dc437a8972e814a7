"""Edits to single people of a finished crowd, and the room that the others make for them."""
