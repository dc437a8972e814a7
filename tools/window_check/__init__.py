"""Tries the animator's whole path in a real window, from the installed zip, with real clicks and keys."""
