"""What `--style` names."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..vendor_core.learn import Style


def style_named(name: str) -> "Style":
    """A file, or else a built-in style. What has a suffix was meant as a file, even if it is missing."""
    from ..vendor_core.learn import built_in_style, read_style

    return read_style(name) if Path(name).is_file() or Path(name).suffix else built_in_style(name)
