"""Run by a Blender that has nothing of ours: install the zip, make it read-only, and do the whole job with it."""

import ast
import importlib
import importlib.util
import os
import sys
import traceback
from functools import reduce
from pathlib import Path

import bpy
import numpy as np

EXTENSION = "bl_ext.user_default.passerby"


def install(archive):
    assert importlib.util.find_spec("scipy") is None
    bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    home = Path(sys.modules[EXTENSION].__file__).parent
    for path in (home, *home.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)
    try:
        (home / "written").touch()
    except PermissionError:
        return home
    raise AssertionError("the add-on's folder can still be written in")


def check_names(home):
    """Each module imports, and names only what this numpy and this OpenCV have, even on paths that no job takes."""
    libraries, missing = {"np": np, "cv2": importlib.import_module("cv2")}, set()
    for file in home.glob("*/**/*.py"):
        parts = file.relative_to(home).with_suffix("").parts
        importlib.import_module(".".join((EXTENSION, *parts)).removesuffix(".__init__"))
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            first, *rest = ast.unparse(node).split(".") if isinstance(node, ast.Attribute) else [""]
            if first in libraries and all(map(str.isidentifier, rest)):
                try:
                    reduce(getattr, rest, libraries[first])
                except AttributeError:
                    missing.add(f"{file.name}: {ast.unparse(node)}")
    assert not missing, missing
    for fitted in ("prediction/fitted.npz", "crowd_space/public.advisor"):
        assert (home / "vendor_core" / fitted).is_file()


def direct_a_quick_crowd():
    def people():
        return {obj.name.rpartition(" ")[2] for obj in scene.objects if obj.type == "ARMATURE"}

    scene = bpy.context.scene
    scene.frame_end = 24
    bpy.ops.passerby.quick_crowd()
    everyone = people()
    assert len(everyone) >= 30 and "1" in everyone
    bpy.ops.passerby.remove_person(person="1")
    assert people() == everyone - {"1"}
    bpy.ops.passerby.retime_person(person="2", delay=0.25)
    bpy.ops.passerby.simulate()
    bpy.ops.passerby.bake()
    assert "1" not in people() and scene.passerby.crowds[0].edits["2"].path


def track_video():
    bpy.ops.passerby.open_sample_video()
    settings = bpy.context.scene.passerby
    settings.video.last_frame = 36
    bpy.ops.passerby.track_video()
    assert len(settings.footage.objects) >= 4


def make_shot(tracks, folder):
    bpy.ops.passerby.open_plaza()
    scene = bpy.context.scene
    scene.frame_end, scene.passerby.crowds[0].count = 24, 25
    bpy.ops.passerby.import_tracks(filepath=tracks)
    bpy.ops.passerby.learn_style()
    bpy.ops.passerby.simulate()
    bpy.ops.passerby.compare()

    bpy.ops.preferences.addon_disable(module=EXTENSION)
    assert not hasattr(scene, "passerby") and not dir(bpy.ops.passerby)
    bpy.ops.preferences.addon_enable(module=EXTENSION)

    bpy.ops.passerby.bake()
    assert "examples" in scene.passerby.crowds[0].report
    assert sum(obj.type == "ARMATURE" for obj in scene.objects) >= 25
    scene.render.resolution_percentage, scene.cycles.samples, scene.cycles.use_denoising = 15, 2, False
    scene.render.filepath = f"{folder}/with.png"
    bpy.ops.render.render(write_still=True)
    bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/shot.blend")


try:
    check_names(install(sys.argv[1]))
    direct_a_quick_crowd()
    track_video()
    make_shot(*sys.argv[2:])
except BaseException:
    traceback.print_exc()
    sys.stderr.flush()
    os._exit(1)
print("Done in Blender {}.{}, with numpy {}".format(*bpy.app.version[:2], np.__version__), flush=True)
os._exit(0)  # Blender as a module can hang or crash while Python shuts down
