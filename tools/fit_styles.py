"""Refit the built-in styles from the public tracks: python tools/fit_styles.py DATA_FOLDER"""

import sys
from pathlib import Path

from passerby.vendor_core.learn import learn_style
from passerby.vendor_core.learn.style_file import figures_as_json
from passerby.vendor_core.tracks import ReadOptions, read_tracks

SOURCES = {"Commuter": ("eth", 15), "Stroller": ("zara01", 25), "Tourist": ("students03", 25)}
FOLDER = Path(__file__).parents[1] / "vendor_core" / "styles"

if __name__ == "__main__":
    for name, (scene, fps) in SOURCES.items():
        tracks = read_tracks(Path(sys.argv[1]) / "tracks" / scene / "obsmat.txt", ReadOptions(fps=fps)).tracks
        style = learn_style(tracks, name)
        (FOLDER / f"{name.lower()}.json").write_text(figures_as_json(style) + "\n", encoding="utf-8")
        print(f"{name}: {style.summary}; {style.manner.density:.3f} people a square metre")
