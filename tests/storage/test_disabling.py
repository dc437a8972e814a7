"""Disabling the add-on leaves nothing in Blender, and takes nothing from the file."""

import gc
import threading
import types
import weakref
from contextlib import contextmanager

import bpy
import bpy.utils.previews
import pytest

import passerby
from passerby.crowd_addon.panels import simulate as panels
from passerby.crowd_addon.scene.crowds import load_tracks
from passerby.crowd_addon.scene.thumbnails import thumbnail
from passerby.vendor_core.kernels import in_parallel


def ours(things):
    return [thing for thing in things if str(getattr(thing, "__module__", "")).startswith("passerby.")]


def is_draw_handler(thing):
    """Blender lists them nowhere, but holds the arguments of `draw_handler_add` until one is removed."""
    return type(thing) is tuple and len(thing) == 5 and thing[0] is bpy.types.SpaceView3D


def traces():
    """All that Blender holds of the add-on, by kind."""
    held = [each for each in gc.get_objects() if type(each) not in weakref.ProxyTypes]  # a dead one raises
    classes = [each for each in held if isinstance(each, type) and issubclass(each, bpy.types.bpy_struct)]
    functions = ours(each for each in held if isinstance(each, types.FunctionType))
    keymaps = [keymap for config in bpy.context.window_manager.keyconfigs for keymap in config.keymaps]
    return {
        "classes": [cls for cls in ours(classes) if cls.is_registered],
        "operators": dir(bpy.ops.passerby),
        "properties": [
            f"{cls.__name__}.{each.identifier}"
            for cls in classes
            if issubclass(cls, bpy.types.ID)
            for each in cls.bl_rna.properties
            if "passerby" in each.identifier
        ],
        "handlers": ours(each for event in bpy.app.handlers if isinstance(event, list) for each in event),
        "drawing": ours(each[1] for each in held if is_draw_handler(each)),
        "timers": list(filter(bpy.app.timers.is_registered, functions)),
        "menus": ours(each for cls in classes for each in getattr(getattr(cls, "draw", None), "_draw_funcs", ())),
        "keys": [item for keymap in keymaps for item in keymap.keymap_items if item.idname.startswith("passerby.")],
        "drivers": ours(bpy.app.driver_namespace.values()),
        "previews": list(bpy.utils.previews._uuid_open),
        "threads": [thread for thread in threading.enumerate() if thread.name.startswith("passerby")],
    }


@contextmanager
def disabled():
    passerby.unregister()
    try:
        yield
    finally:
        passerby.register()


def test_nothing_stays_and_nothing_doubles(shot, monkeypatch):
    def use():
        thumbnail(shot, "walker")
        in_parallel(lambda start, stop: None, 2, grain=1)
        return traces()

    monkeypatch.setenv("PASSERBY_THREADS", "2")
    on = use()
    assert {kind for kind in on if not on[kind]} <= {"timers", "keys", "drivers"}
    with disabled():
        for thread in on.pop("threads"):
            thread.join(10)
        assert {kind: left for kind, left in traces().items() if left} == {}
    again = use()
    assert all(len(again[kind]) == len(on[kind]) for kind in on)


def test_enabling_that_fails_half_way_leaves_nothing(scene, monkeypatch):
    with disabled(), monkeypatch.context() as patch:
        patch.setattr(panels, "CLASSES", (*panels.CLASSES, type("Nameless", (bpy.types.Panel,), {})))
        with pytest.raises((AttributeError, RuntimeError)):
            passerby.register()
        assert not any(left for kind, left in traces().items() if kind != "threads")


def test_a_shot_that_is_saved_while_it_is_off_loses_nothing(shot, stored, inventory):
    def state():
        scene = bpy.data.scenes["Shot"]
        settings, booth = scene.passerby, scene.objects["Booth"].passerby
        crowds = [(crowd.bake.collection.name, load_tracks(scene, crowd)[0].xy.tolist()) for crowd in settings.crowds]
        rig, plate = settings.crowds[0].bake.characters[0].rig, settings.video.plate
        return crowds, rig.name, plate.name, settings.styles[0].data, booth.most, booth.line.name, inventory()

    bpy.data.images.remove(bpy.data.images["Render Result"])
    before = state()
    with disabled():
        pass
    assert state() == before
    with disabled():
        for _ in range(2):  # data that nothing uses would be dropped by the second
            bpy.ops.wm.save_mainfile()
            bpy.ops.wm.revert_mainfile()
    assert state() == before
