"""The sidebar, one panel for each step of the animator's path."""
