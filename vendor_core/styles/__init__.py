"""The built-in styles: fitted figures only, which `tools/fit_styles.py` writes."""

from pathlib import Path

DESCRIPTIONS = {
    "Commuter": "Brisk and direct, and often alone",
    "Stroller": "An easy pace, mostly in twos",
    "Tourist": "Slow and dense, with many stops",
}
BUILT_IN = tuple(DESCRIPTIONS)
FOLDER = Path(__file__).parent
