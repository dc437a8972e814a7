"""Try the animator's whole path in a real window, from the installed zip, with real clicks and keys.

It needs xdotool, ImageMagick, and in DISPLAY an X server of its own with no window manager, 1400 × 1000 or larger:

    Xvfb :7 -screen 0 1400x1000x24 &
    DISPLAY=:7 python tools/dev.py run -m passerby.tools.window_check dist/ZIP blender
"""

import argparse
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import cv2

from . import screen
from .animator import Animator
from .blender import CheckError, expect, install, started
from .long_steps import HEADING, SLOWEST, LongSteps

PARTS = ("in_one_click", "from_video", "in_the_plaza")  # modules, each with its STEPS


def check(
    command: list[str], archive: Path, folder: Path, parts: list[str], pictures: Path | None, slowest: float
) -> None:
    install(command, archive, folder)
    with started(command, folder, screen.size()) as blender:
        you = Animator(blender, pictures)
        long = LongSteps(you, slowest)
        try:
            print(HEADING)
            for number, part in enumerate(parts):
                if number:
                    you.new_file()
                you.open_sidebar()
                long.time_a_redraw()
                for step in import_module(f".{part}", __package__).STEPS:
                    step(you, long)
                    expect("Traceback" not in blender.log, f"Blender logged a traceback in the step {step.__name__}")
        except CheckError:
            cv2.imwrite(str(folder / "failure.png"), screen.grab(you.window))
            raise
    sluggish = [timing.step for timing in long.timings if timing.wait > slowest]
    expect(not sluggish, f"The window kept you waiting for over {slowest:g} s in {', '.join(sluggish)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--part", choices=PARTS, action="append", help="by default all")
    parser.add_argument("--pictures", type=Path, help="write the manual's screenshots to this folder")
    parser.add_argument("--slowest", type=float, default=SLOWEST, help="seconds that the window may keep you waiting")
    parser.add_argument("zip", type=Path, help="the extension, built for this Blender's Python")
    parser.add_argument("blender", nargs=argparse.REMAINDER, help="the command that starts Blender with a window")
    options = parser.parse_args()
    if not (options.blender and options.zip.is_file()):
        parser.error("give a zip that exists, and then the command that starts Blender")
    folder = Path(tempfile.mkdtemp(prefix="passerby-window-"))
    try:
        check(options.blender, options.zip, folder, options.part or list(PARTS), options.pictures, options.slowest)
    except CheckError as error:
        sys.exit(f"{error}\nBlender's log, its profile and any last picture are in {folder}")
    shutil.rmtree(folder)
    print("All steps passed")


if __name__ == "__main__":
    main()
