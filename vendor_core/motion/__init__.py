"""Bodies that walk along tracks."""
