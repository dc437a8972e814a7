"""Refit the built-in styles from the public tracks: python tools/fit_styles.py DATA_FOLDER"""

import sys
from pathlib import Path

from passerby.vendor_core.files import atomic_path
from passerby.vendor_core.learn import learn_style
from passerby.vendor_core.learn.style_file import figures_as_json
from passerby.vendor_core.styles import FOLDER
from passerby.vendor_core.tracks import ReadOptions, read_tracks

SOURCES = {"Commuter": ("eth", 15), "Stroller": ("zara01", 25), "Tourist": ("students03", 25)}

if __name__ == "__main__":
    for name, (scene, fps) in SOURCES.items():
        tracks = read_tracks(Path(sys.argv[1]) / "tracks" / scene / "obsmat.txt", ReadOptions(fps=fps)).tracks
        style = learn_style(tracks, name)
        with atomic_path(FOLDER / f"{name.lower()}.json") as temporary:
            temporary.write_text(figures_as_json(style) + "\n", encoding="utf-8")
        print(f"{name}: {style.summary}; {style.manner.density:.3f} people a square metre")
