"""Pictures that a subcommand writes if it is asked to."""

from pathlib import Path

import numpy as np

from ..vendor_core.errors import PasserbyError


def check_picture(path: str | None) -> None:
    """Call it before the work, so that a wrong name costs no time."""
    if path and Path(path).suffix.lower() != ".png":
        raise PasserbyError(f"The picture is a PNG, so {Path(path).name} must end with .png")


def write_picture(picture: np.ndarray, path: str) -> None:
    """From rows of red, green and blue bytes."""
    from ..vendor_core.video import pictures

    pictures.write_picture(picture[..., ::-1], path)
