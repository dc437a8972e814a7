"""Importing and exporting tracks."""

from pathlib import Path
from typing import Any

import bpy

from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import ReadOptions, read_tracks, write_tracks
from ...vendor_core.tracks.formats import formats
from ...vendor_core.tracks.options import ROLES
from ..enums import item_of, name_of
from ..panels.base import fields, folded
from ..scene.crowds import active_crowd, load_tracks
from ..scene.datablocks import absolute
from ..scene.empties import near_origin, read_empties, write_empties
from ..steps import Steps, background
from .base import FileOperator
from .needs import FOOTAGE, SIMULATION, Need

FORMATS = [("AUTO", "Automatic", "Find the format from the file")] + [
    (item_of(name), module.LABEL, module.__doc__.splitlines()[0].rstrip(".") if module.__doc__ else "")
    for name, module in formats().items()
]
UNITS = (
    ("AUTO", "From the File", "What the file says, and else metres"),
    ("M", "Metres", "The positions are in metres"),
    ("CM", "Centimetres", "The positions are in centimetres"),
    ("MM", "Millimetres", "The positions are in millimetres"),
)
SECTIONS = {
    "Pixels": ("scale", "homography", "swap_axes"),
    "Columns": tuple(f"column_{role}" for role in ROLES),
    "Advanced": ("encoding",),
}


def _chosen(value: str) -> str | None:
    return None if value == "AUTO" else name_of(value)


def _column(name: str, holds: str) -> Any:
    return bpy.props.StringProperty(
        name=name,
        description=f"The column that holds {holds}: its title, or its number from 1. If empty, its title tells",
        options={"SKIP_SAVE"},
    )


class PASSERBY_OT_import_tracks(FileOperator):
    """Make an animated empty for each person in a tracks file"""

    bl_idname = "passerby.import_tracks"
    bl_label = "Import Tracks"

    filepath: bpy.props.StringProperty(name="File", description="The tracks file or folder", subtype="FILE_PATH")
    folder: bpy.props.BoolProperty(
        name="Whole Folder",
        description="The folder that is open has a file for each person: read them all",
        options={"SKIP_SAVE"},
    )
    format: bpy.props.EnumProperty(name="Format", description="How the file is laid out", items=FORMATS)
    fps: bpy.props.FloatProperty(
        name="Frame Rate",
        description="Frames a second of the footage. At 0 it is read from the file, or assumed",
        min=0,
    )
    unit: bpy.props.EnumProperty(name="Unit", description="The unit of the positions", items=UNITS)
    homography: bpy.props.StringProperty(
        name="Homography",
        description="For positions in pixels: the file whose 3 × 3 matrix maps them to the ground. "
        "A bare name is looked for beside the tracks",
        options={"SKIP_SAVE"},
    )
    scale: bpy.props.FloatProperty(
        name="Metres a Pixel",
        description="For a view from straight above, in place of a homography: the metres in one pixel, "
        "or in any other unit of the file. At 0 there is none",
        min=0,
        step=0.1,
        precision=4,
        options={"SKIP_SAVE"},
    )
    swap_axes: bpy.props.BoolProperty(name="Swap Axes", description="The homography expects (row, column), not (x, y)")
    classes: bpy.props.StringProperty(
        name="Only Classes",
        description="Keep only these values of the column 'class', with commas between them",
        options={"SKIP_SAVE"},
    )
    clean: bpy.props.BoolProperty(name="Clean Up Tracks", description="Remove noise and stray samples, and bridge gaps")
    encoding: bpy.props.StringProperty(
        name="Encoding",
        description="The code page of a file that is not Unicode, such as cp1250. If empty, it is guessed",
        options={"SKIP_SAVE"},
    )
    column_id: _column("Person", "each person's name or number")
    column_time: _column("Time", "the time in seconds")
    column_frame: _column("or Frame", "the frame number")
    column_x: _column("X", "x on the ground, or in the picture")
    column_y: _column("Y", "y on the ground, or in the picture")
    column_class: _column("Class", "what Only Classes filters by")

    def draw(self, context: bpy.types.Context) -> None:
        column = fields(self.layout)
        for name in ("folder", "format", "fps", "unit", "classes", "clean"):
            column.prop(self, name)
        for title, names in SECTIONS.items():
            if body := folded(self.layout, f"{self.bl_idname}.{title}", title):
                column = fields(body)
                for name in names:
                    column.prop(self, name)

    def _read_options(self, folder: Path) -> ReadOptions:
        homography = None
        if self.homography:
            beside = folder / self.homography
            homography = beside if beside.is_file() else absolute(self.homography)
        return ReadOptions(
            _chosen(self.format),
            self.fps or None,
            _chosen(self.unit),
            homography,
            self.swap_axes,
            tuple(filter(None, (name.strip() for name in self.classes.split(",")))),
            self.scale or None,
            {role: column for role in ROLES if (column := getattr(self, f"column_{role}").strip())},
            self.encoding.strip() or None,
        )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if not self.filepath:
            raise PasserbyError("Choose a tracks file, or a folder with a file for each person")
        scene, path = context.scene, absolute(self.filepath)
        folder = path if path.is_dir() else path.parent
        path, options = folder if self.folder else path, self._read_options(folder)
        reading = yield from background(lambda progress: read_tracks(path, options, progress))
        tracks, summary = reading.tracks, reading.summary
        if self.clean:
            from ...vendor_core.estimation.cleaning import clean_tracks

            cleaning = yield from background(lambda progress: clean_tracks(reading.tracks, progress=progress))
            tracks, summary = cleaning.tracks, f"{summary}. {cleaning.summary}"
        tracks, shift = near_origin(tracks)
        if shift.any():
            summary += f". Moved by {shift[0]:.0f} m in x and {shift[1]:.0f} m in y, to be near the origin"
        collection = yield from write_empties(scene, tracks, path.name if path == folder else path.stem)
        ranges = [empty.animation_data.action.frame_range for empty in collection.objects]
        first, last = min(span[0] for span in ranges) + 1, max(span[1] for span in ranges) - 1
        collection["passerby_notes"] = f"{summary}. They are on frames {first:.0f} to {last:.0f}"
        return summary


class PASSERBY_OT_export_tracks(FileOperator):
    """Write people's paths as CSV, in metres and seconds"""

    bl_idname = "passerby.export_tracks"
    bl_label = "Export Tracks"
    bl_options = set()

    filepath: bpy.props.StringProperty(name="File", description="The file to write", subtype="FILE_PATH")
    filter_glob: bpy.props.StringProperty(description="The files shown", default="*.csv;*.npz", options={"HIDDEN"})
    check_existing: bpy.props.BoolProperty(description="Warn before overwriting", default=True, options={"HIDDEN"})
    source: bpy.props.EnumProperty(
        name="Source",
        description="Whose paths to write",
        items=(("FOOTAGE", "Footage", "The empties"), ("CROWD", "Crowd", "The active simulated crowd")),
    )

    requires = (
        Need(
            lambda context: FOOTAGE.met(context) or SIMULATION.met(context), "Import tracks or simulate a crowd first"
        ),
    )

    def check(self, context: bpy.types.Context) -> bool:
        return self.ensure_suffix("tracks", ".csv", ".npz")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        self.check(context)
        scene, path = context.scene, absolute(self.filepath)
        if self.source == "CROWD":
            tracks, _ = load_tracks(scene, active_crowd(scene))
        else:
            tracks = read_empties(scene, scene.passerby.footage)
        yield from background(lambda progress: write_tracks(tracks, path))
        return f"Wrote {len(tracks)} people to {path.name}"


def _import_entry(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    menu.layout.operator(PASSERBY_OT_import_tracks.bl_idname, text="Crowd Tracks (.csv, .txt, …)")


def _export_entry(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    menu.layout.operator(PASSERBY_OT_export_tracks.bl_idname, text="Crowd Tracks (.csv)")


CLASSES = (PASSERBY_OT_import_tracks, PASSERBY_OT_export_tracks)


def register() -> None:
    bpy.types.TOPBAR_MT_file_import.append(_import_entry)
    bpy.types.TOPBAR_MT_file_export.append(_export_entry)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_import.remove(_import_entry)
    bpy.types.TOPBAR_MT_file_export.remove(_export_entry)
