"""Small, complete shots, each built by a script."""
