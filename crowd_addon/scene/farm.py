"""Getting a shot ready for a render farm."""

import json
from pathlib import Path

import bpy

from ...vendor_core.errors import PasserbyError
from ...vendor_core.farm import Job, job_template
from ...vendor_core.files import atomic_path
from .paths import external_files


def export_job(
    scene: bpy.types.Scene,
    path: Path,
    chunk: int = 10,
    program: str = "blender",
    python: bool = False,
    frames: tuple[int, int] | None = None,
) -> str:
    """Write a job, and beside it the copy of the open file that it renders. Gives what was done."""
    if path.suffix != ".json":
        raise PasserbyError(f"{path.name} is not the name of a job: end it with .json")
    if scene.camera is None:
        raise PasserbyError(f'The scene "{scene.name}" has no camera to render from: add one')
    if not bpy.data.filepath and external_files():
        raise PasserbyError("The shot uses other files, whose paths can be relative only once it is saved: save it")
    blend, (first, last) = path.with_suffix(".farm.blend"), frames or (scene.frame_start, scene.frame_end)
    job = Job(path.stem, blend.name, f"{path.stem} frames", scene.name, (first, last), chunk, program, python)
    template = job_template(job)
    with atomic_path(path) as job_file, atomic_path(blend) as copy:
        job_file.write_text(json.dumps(template, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
        try:
            if external_files():
                bpy.ops.file.make_paths_relative()
            bpy.ops.wm.save_as_mainfile(filepath=str(copy), compress=True, copy=True, relative_remap=True)
        except RuntimeError as error:
            raise PasserbyError(f"Cannot write {blend}: {error}") from error
    missing = [file for file in external_files() if "<" not in file and not Path(file).exists()]  # <UDIM> is many
    done = f"Wrote {path.name} and {blend.name}: {len(range(first, last + 1, chunk))} chunks"
    return done + (f". Missing files: {len(missing)}, such as {missing[0]}" if missing else "")
