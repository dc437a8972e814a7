"""The built-in styles: fitted figures only, which `tools/fit_styles.py` writes."""

from pathlib import Path

BUILT_IN = ("Commuter", "Stroller", "Tourist")
FOLDER = Path(__file__).parent
