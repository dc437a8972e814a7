"""Who plays each person. Editing, adding or removing one person recasts nobody else."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
from scipy.special import ndtri

from ..tracks import Tracks
from .draws import Draws

OUTFITS = 12
HASTE = (0.87, 1.17)


@dataclass(frozen=True)
class Part:
    """One person's part in the shot."""

    look: int  # the index of the weight that was drawn
    outfit: int  # below OUTFITS
    scale: float
    haste: float  # above 1 for quicker, shorter steps
    seed: int


def as_columns(parts: Sequence[Part]) -> dict[str, np.ndarray]:
    return {field.name: np.array([getattr(part, field.name) for part in parts]) for field in fields(Part)}


def characters_asked(tracks: Tracks) -> list[str]:
    """For each person, the name in the column `character`, which is empty if anyone will do."""
    names = tracks.extra.get("character")
    if names is None or names.dtype.kind == "f":
        return [""] * len(tracks)
    return [str(name) for name in names[tracks.offsets[:-1]]]


def cast(
    tracks: Tracks, weights: Sequence[float], height_spread: float, seed: int, named: Mapping[str, int] | None = None
) -> list[Part]:
    """Share out looks in proportion to `weights`. Whoever asks for a look that is `named` gets it."""
    draws, shares = Draws(tracks, seed), np.cumsum(weights, dtype=float)
    drawn = np.searchsorted(shares / shares[-1], draws.dealt("look"), side="right").tolist()
    looks = [(named or {}).get(name, look) for name, look in zip(characters_asked(tracks), drawn, strict=True)]
    outfits = (draws.dealt("outfit") * OUTFITS).astype(int)
    scales = 1 + height_spread * np.clip(ndtri(draws.dealt("height")), -2, 2)
    hastes = np.interp(draws.dealt("haste"), (0, 1), HASTE)
    return list(map(Part, looks, outfits.tolist(), scales.tolist(), hastes.tolist(), draws.seeds().tolist()))
