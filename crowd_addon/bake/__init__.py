"""Tracks to plain Blender data that plays without the add-on."""
