"""A shot keeps its files when its folder is moved, and when it is saved elsewhere."""

import bpy
import pytest

from passerby.crowd_addon.scene.datablocks import absolute
from passerby.crowd_addon.scene.paths import external_files

OWN = ("format-1-shot/homography.txt", "format-1-clips", "format-1.advisor")


def own_paths():
    settings = bpy.context.scene.passerby
    return [settings.video.homography, settings.billboards.folder, settings.models.advisor]


def choose(folder):
    settings = bpy.context.scene.passerby
    settings.video.homography, settings.billboards.folder, settings.models.advisor = (
        str(folder / name) for name in OWN
    )
    settings.billboards.clips["walker"].use = False


def save(path, **options):
    path.parent.mkdir(exist_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(path), **options)


def assert_finds(folder):
    assert [absolute(path).resolve() for path in own_paths()] == [folder / name for name in OWN]
    assert [(clip.name, clip.use) for clip in bpy.context.scene.passerby.billboards.clips] == [("walker", False)]


@pytest.mark.parametrize(("saved_first", "link"), [(True, True), (True, False), (False, True)])
def test_files_that_were_chosen_by_their_full_paths_move_with_the_folder(scene, stored, tmp_path, saved_first, link):
    if saved_first:
        save(stored / "new.blend")
    bpy.ops.passerby.open_video(filepath=str(stored / "format-1-shot/plaza.mp4"))
    bpy.ops.passerby.load_characters(filepath=str(stored / "format-1-shot/robot.blend"), link=link)
    choose(stored)
    save(stored / "new.blend")
    moved = stored.rename(tmp_path / "moved")
    bpy.ops.wm.open_mainfile(filepath=str(moved / "new.blend"))
    assert_finds(moved)
    assert tuple(bpy.context.scene.passerby.video.clip.size) == (160, 90)
    assert tuple(bpy.data.images["paint.png"].size) == (2, 2)
    assert bpy.context.scene.passerby.crowds[0].bake.characters[0].rig.data.bones
    needed = ["paint.png", "plaza.mp4", *["robot.blend"] * link]
    assert sorted(external_files()) == [str(moved / "format-1-shot" / name) for name in needed]


def test_save_as_and_save_copy_keep_the_paths_true_in_both_files(scene, stored, tmp_path):
    choose(stored)
    save(tmp_path / "apart/shot.blend")
    assert own_paths() == [str(stored / name) for name in OWN]  # they will not move with that folder
    save(stored / "shot.blend")
    assert own_paths() == [f"//{name}" for name in OWN]
    save(tmp_path / "copies/shot.blend", copy=True)
    assert_finds(stored)
    with pytest.raises(RuntimeError):
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "no such folder/shot.blend"))
    assert_finds(stored)
    save(stored / "versions/shot.blend")
    assert_finds(stored)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "copies/shot.blend"))
    assert_finds(stored)


def test_a_relative_path_that_leads_nowhere_yet_is_left_for_the_new_folder(scene, stored):
    scene.passerby.models.advisor = "//format-1.advisor"
    save(stored / "shot.blend")
    assert scene.passerby.models.advisor == "//format-1.advisor"
