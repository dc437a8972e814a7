"""Where people are over time, and the files that hold it."""

from .model import Track, Tracks
from .write import write_tracks

__all__ = ["Track", "Tracks", "write_tracks"]
