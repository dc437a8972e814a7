"""Where Passerby keeps what it can always make again."""

import os
from pathlib import Path

_chosen: Path | None = None


def use_cache_folder(folder: Path) -> None:
    global _chosen
    _chosen = folder


def cache_folder() -> Path:
    if _chosen is not None:
        return _chosen
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(base) / "passerby"
