"""The crowd methods, in metres, seconds and radians. Nothing here imports bpy."""
