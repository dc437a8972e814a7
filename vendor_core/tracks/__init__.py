"""Where people are over time, and the files that hold it."""

from .model import Track, Tracks
from .options import ReadOptions
from .read import Reading, read_tracks
from .write import write_tracks

__all__ = ["ReadOptions", "Reading", "Track", "Tracks", "read_tracks", "write_tracks"]
