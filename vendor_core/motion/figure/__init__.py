"""The built-in people: their bodies, clothes and actions, all made by this code."""
