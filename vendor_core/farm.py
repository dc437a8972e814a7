"""A render job in Open Job Description, version 2023-09.

What the user wrote goes only into the defaults of parameters, which the format does not expand, and reaches the script
as arguments, with no shell between.
"""

from dataclasses import dataclass
from typing import Any

from .errors import PasserbyError

LONGEST_TEXT, LONGEST_NAME = 1024, 128  # the format's limits

SCRIPT = """\
import os
import sys
import tempfile
import traceback

import bpy


def render(blend, name, folder, start, chunk, first, last):
    blend, folder = os.path.abspath(blend), os.path.abspath(folder)
    bpy.ops.wm.open_mainfile(filepath=blend)
    scene = bpy.data.scenes[name]
    settings = scene.render.image_settings
    if scene.render.is_movie_format:  # chunks cannot share a movie
        if hasattr(settings, "media_type"):
            settings.media_type = "IMAGE"
        settings.file_format = "PNG"
    os.makedirs(folder, exist_ok=True)
    frames = range(int(start), min(int(start) + int(chunk), int(last) + 1))
    for done, frame in enumerate(frames, 1):
        if (frame - int(first)) % scene.frame_step == 0:
            scene.frame_set(frame)
            bpy.ops.render.render(scene=name)
            picture = next(image for image in bpy.data.images if image.type == "RENDER_RESULT")
            # A task that is killed must leave no half of a picture. A stereo frame is several files.
            with tempfile.TemporaryDirectory(prefix=".", dir=folder) as aside:
                picture.save_render(os.path.join(aside, "%04d%s" % (frame, scene.render.file_extension)), scene=scene)
                for file in os.listdir(aside):
                    os.replace(os.path.join(aside, file), os.path.join(folder, file))
            print("openjd_progress: %.0f" % (100 * done / len(frames)), flush=True)


try:
    render(*sys.argv[-7:])
except Exception:
    traceback.print_exc()
    sys.stderr.flush()
    os._exit(1)
os._exit(0)  # Blender as a Python module can hang while it shuts down
"""


@dataclass(frozen=True)
class Job:
    name: str
    blend: str  # relative to the job's file, like `output`
    output: str
    scene: str
    frames: tuple[int, int]
    chunk: int = 10
    program: str = "blender"
    python: bool = False  # the program is a Python that has bpy


def job_template(job: Job) -> dict[str, Any]:
    first, last = job.frames
    if job.chunk < 1:
        raise PasserbyError(f"A chunk must have at least 1 frame, not {job.chunk}")
    if first > last:
        raise PasserbyError(f"There are no frames from {first} to {last}")
    for text in (job.blend, job.output, job.scene, job.program):
        if not 0 < len(text) <= LONGEST_TEXT or any(ord(letter) < 32 or 127 <= ord(letter) < 160 for letter in text):
            raise PasserbyError(f"A job cannot hold the name {text!r}: rename it")
    name = "".join(filter(str.isprintable, job.name))[:LONGEST_NAME] or "Shot"
    parameters: list[tuple[str, str, str | int, str, dict[str, Any]]] = [
        ("Name", "STRING", name, "The job's name on the farm", {}),
        ("Blend", "PATH", job.blend, "The shot", {"objectType": "FILE", "dataFlow": "IN"}),
        ("Scene", "STRING", job.scene, "The scene to render", {}),
        ("Output", "PATH", job.output, "The folder for the pictures", {"objectType": "DIRECTORY", "dataFlow": "OUT"}),
        ("First", "INT", first, "The first frame", {}),
        ("Last", "INT", last, "The last frame", {}),
        ("Chunk", "INT", job.chunk, "Frames in one task", {"minValue": 1}),
        ("Program", "STRING", job.program, "A Python that has bpy" if job.python else "Blender's program", {}),
    ]
    values = (
        "Param.Blend",
        "Param.Scene",
        "Param.Output",
        "Task.Param.Start",
        "Param.Chunk",
        "Param.First",
        "Param.Last",
    )
    flags = [] if job.python else ["--background", "--python-exit-code", "1", "--python"]
    starts = {"name": "Start", "type": "INT", "range": "{{Param.First}}-{{Param.Last}}:{{Param.Chunk}}"}
    arguments = [*flags, "{{Task.File.Render}}", "--", *("{{" + value + "}}" for value in values)]
    script = {
        "actions": {"onRun": {"command": "{{Param.Program}}", "args": arguments}},
        "embeddedFiles": [{"name": "Render", "type": "TEXT", "filename": "render_chunk.py", "data": SCRIPT}],
    }
    return {
        "specificationVersion": "jobtemplate-2023-09",
        "name": "{{Param.Name}}",
        "parameterDefinitions": [
            {"name": name, "type": kind, "default": default, "description": description, **more}
            for name, kind, default, description, more in parameters
        ],
        "steps": [{"name": "Render", "parameterSpace": {"taskParameterDefinitions": [starts]}, "script": script}],
    }
