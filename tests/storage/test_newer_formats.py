"""What a later release wrote is refused by name, and left as it is."""

import base64
import io
import json

import bpy
import numpy as np
import pytest

from passerby.cli import main
from passerby.vendor_core.clips import read_library
from passerby.vendor_core.clips.library import open_library
from passerby.vendor_core.crowd_space import read_advisor
from passerby.vendor_core.crowd_space.parameters import read_parameters
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn import read_style
from passerby.vendor_core.tracks import read_tracks

# A later format may have nothing else in common with today's.
TEXT = json.dumps({"format": "passerby-clips", "version": 99})


def archive(**arrays):
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


STYLE = archive(figures=np.frombuffer(TEXT.encode(), np.uint8))


@pytest.mark.parametrize(
    ("name", "data", "read"),
    [
        ("later.npz", archive(version=99), read_tracks),
        ("later.style", STYLE, read_style),
        ("later.advisor", archive(advisor_version=99), read_advisor),
        ("later.json", TEXT.encode(), read_parameters),
        ("library.json", TEXT.encode(), lambda path: read_library(path.parent)),
        ("library.json", TEXT.encode(), lambda path: open_library(path.parent)),
    ],
    ids=["tracks", "style", "advisor", "parameters", "clips", "clips to add to"],
)
def test_a_file(tmp_path, name, data, read):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(PasserbyError, match=f"{name} .* newer Passerby"):
        read(tmp_path / name)


def test_a_style_a_crowd_and_a_bake_within_a_scene(shot, inventory):
    settings, before = shot.passerby, inventory()
    settings.styles["Street"].data = base64.b64encode(STYLE).decode()
    settings.crowds["Robots"].preview.data["passerby_tracks"] = TEXT
    bpy.data.objects["Far Instances"].data["passerby_instances"] = TEXT
    ops = bpy.ops.passerby
    for crowd, operator, name in (
        (0, ops.simulate, "Street"),
        (0, ops.bake, "Robots"),
        (1, ops.promote, "Far Instances"),
    ):
        settings.crowd_index = crowd
        with pytest.raises(RuntimeError, match=f'"{name}" .* newer Passerby'):
            operator()
    assert inventory() == before


def test_every_operator_and_the_command_refuse_a_scene(shot, inventory, tmp_path, capsys):
    shot.passerby.format_version += 1
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "later.blend"), copy=True)
    assert main(["farm", str(tmp_path / "later.blend"), "-o", str(tmp_path / "job.json")]) == 2
    message = 'The scene "Shot" in later.blend was saved by a newer Passerby'
    assert message in capsys.readouterr().err and not (tmp_path / "job.json").exists()

    before, names = inventory(), dir(bpy.ops.passerby)
    for name in names:
        for way in ("EXEC_DEFAULT", "INVOKE_DEFAULT"):
            with pytest.raises(RuntimeError, match=message):
                getattr(bpy.ops.passerby, name)(way)
    assert inventory() == before and len(names) > 50
    with bpy.context.temp_override(scene=bpy.data.scenes.new("Another")):
        assert bpy.ops.passerby.add_crowd.poll() and not bpy.ops.passerby.remove_crowd.poll()
