"""Write an Open Job Description job that renders a shot in chunks of frames."""

import argparse
from pathlib import Path

from ...vendor_core.errors import PasserbyError
from ..console import start_blender


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="SHOT.blend")
    parser.add_argument("-o", "--output", required=True, metavar="JOB.json")
    parser.add_argument("--chunk", type=int, default=10, metavar="N", help="frames in one task (default: 10)")
    parser.add_argument("--frames", type=int, nargs=2, metavar=("FIRST", "LAST"), help="by default the scene's")
    program = parser.add_mutually_exclusive_group()
    program.add_argument("--blender", default="blender", metavar="PROGRAM", help="Blender's program on the farm")
    program.add_argument("--python", metavar="PROGRAM", help="a Python that has bpy, in place of Blender")


def run(options: argparse.Namespace) -> None:
    shot, output = Path(options.file).absolute(), Path(options.output).absolute()
    if not shot.is_file():
        raise PasserbyError(f"Cannot read {options.file}: there is no such file")
    start_blender()
    import bpy

    from ...crowd_addon.format_version import refusal
    from ...crowd_addon.scene.farm import export_job

    try:
        bpy.ops.wm.open_mainfile(filepath=str(shot), use_scripts=False)
    except RuntimeError as error:
        raise PasserbyError(f"{options.file} is not a Blender file, or is damaged") from error
    if reason := refusal(bpy.context.scene):
        raise PasserbyError(reason)
    program, python = options.python or options.blender, bool(options.python)
    print(export_job(bpy.context.scene, output, options.chunk, program, python, options.frames))
