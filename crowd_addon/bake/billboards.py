"""A crowd as cards: an object for each clip that a person shows, whose keyed UV Warp plays it."""

from functools import partial
from typing import Any

import bpy
import numpy as np

from ...vendor_core.arrays import Floats, Ints
from ...vendor_core.clips import Library
from ...vendor_core.clips.billboards import Billboards, cast_billboards
from ...vendor_core.clips.clothes import dye
from ...vendor_core.clips.offstage import sudden, walked_off
from ...vendor_core.clips.sheets import Sheet, make_sheet
from ...vendor_core.motion.signals import runs
from ...vendor_core.progress import Progress
from ...vendor_core.tracks import Tracks
from ...vendor_core.video.camera import Calibration
from ..scene.clips import in_use, library_of
from ..scene.marks import marked
from ..scene.meshes import loose_faces
from ..scene.stage import ground_surface
from ..scene.units import SceneUnits
from ..scene.viewpoint import camera_of, eyes_of, is_orthographic
from ..steps import Steps, background
from .card_material import CASTS, SEEN, card_material
from .fcurves import new_action, write_curve
from .identity import mark_person
from .instanced.cards import card_instances
from .shots import unedited_tracks

LAYERS = 4  # transparent faces of one card that a ray may pass
LEVEL, LEVELS = 6e-5, 61  # m, and how many
MOST_OBJECTS = 500  # people; a larger crowd is one object of instances
MOST_BOUNCES = 1024  # Cycles' own limit


def add_billboards(
    scene: bpy.types.Scene,
    crowd: Any,
    tracks: Tracks,
    units: SceneUnits,
    collection: bpy.types.Collection,
    frame: Calibration | None,
) -> Steps[tuple[int, str]]:
    """Fill a collection with cards, and give the number of people and a remark. They walk out of `frame` to vanish."""
    settings, library, camera = scene.passerby.billboards, library_of(scene), camera_of(scene)
    time = units.seconds(np.arange(scene.frame_start, scene.frame_end + 1.0))
    unedited = unedited_tracks(scene, crowd)
    if "clip" not in tracks.extra:  # a tube is exactly as it was solved
        library = in_use(scene, library)
        if frame:  # an entry that the animator has marked in the picture is meant to be there
            shot = None if marked(scene, "ENTRY") else (time[0], time[-1])
            tracks = yield from background(partial(walked_off, tracks, frame, shot))
            if unedited:
                unedited = yield from background(partial(walked_off, unedited, frame, shot))
    surface, eyes, first = ground_surface(scene), eyes_of(scene), unedited or tracks
    eyes[:, 2] -= np.median(surface.height(first.xy[first.offsets[:-1]]))
    options = {"mirror": settings.mirror, "seed": crowd.seed, "unedited": unedited}
    cards = yield from background(
        lambda progress: cast_billboards(tracks, library, time, eyes, progress=progress, **options)
    )
    shadows = settings.contact_shadows
    sheets = yield from background(lambda progress: _sheets(library, cards, shadows, progress))
    filmed = [library.clips[clip].person for clip in cards.clip[cards.offsets[:-1]]]
    dyes = list(map(dye, (cards.clone * crowd.bake.vary_colours).tolist(), filmed))
    dyed = {clip for k, colour in enumerate(dyes) if colour for clip in cards.clip[cards.rows(k)].tolist()}
    materials = {k: card_material(library.clips[k].name, sheet, k in dyed) for k, sheet in sheets.items()}
    states = 2 * cards.clip + cards.mirrored
    meshes = {k: _mesh(sheets[k // 2], materials[k // 2], k % 2, units.metres) for k in np.unique(states).tolist()}
    points = np.column_stack([cards.xy, surface.height(cards.xy)]) / units.metres
    # Contact shadows that lay in one plane would flicker where they overlap.
    lifts = LEVEL * (np.arange(len(cards.ids)) % LEVELS) / units.metres
    if len(cards.ids) > MOST_OBJECTS:
        points[:, 2] += np.repeat(lifts, np.diff(cards.offsets))
        collection.objects.link(card_instances(scene, crowd, cards, points, sheets, meshes, dyes))
    else:
        for person, name in enumerate(cards.ids):
            yield person / len(cards.ids), "Making cards"
            rows = cards.rows(person)
            for state in dict.fromkeys(states[rows].tolist()):
                card = bpy.data.objects.new(f"{crowd.name} Person {name}", meshes[state])
                mark_person(card, name)
                card.color = (*(dyes[person] or (1, 1, 1)), dyes[person] is not None)
                card.delta_location.z = lifts[person]
                card.visible_diffuse = False  # its glow would brighten the ground round it
                _face(card, camera)
                offsets = sheets[state // 2].offsets(cards.clip_frame[rows])
                _animate(card, cards.frame[rows] + scene.frame_start, points[rows], offsets, states[rows] == state)
                collection.objects.link(card)
    if settings.paths and crowd.preview == settings.preview:  # they would cover the cards. Solving draws new ones
        settings.paths.hide_viewport = True
    _let_rays_through(scene, int(np.bincount(cards.frame).max()))
    remarks = [f"{len(sheets)} clips, {cards.switches} switches"]
    if frame and (count := sudden(tracks, frame, time[0], time[-1])):
        remarks.append(f"Seen to appear or vanish: {count}. Move their entries and exits out of sight")
    return len(cards.ids), ". ".join(remarks)


def _sheets(library: Library, cards: Billboards, shadows: float, progress: Progress) -> dict[int, Sheet]:
    used, sheets = np.unique(cards.clip).tolist(), dict[int, Sheet]()
    for number in used:
        progress(len(sheets) / len(used), "Packing clips")
        sheets[number] = make_sheet(library, library.clips[number], shadows)
    return sheets


def _mesh(sheet: Sheet, material: bpy.types.Material, mirrored: int, metres: float) -> bpy.types.Mesh:
    mesh = loose_faces(material.name + " Mirrored" * mirrored, sheet.corners / metres)
    uv = sheet.uv[:, [1, 0, 3, 2]] if mirrored else sheet.uv
    mesh.uv_layers.new().data.foreach_set("uv", uv.astype(np.float32).ravel())
    for name, values in ((SEEN, sheet.seen), (CASTS, sheet.casts)):
        mesh.attributes.new(name, "FLOAT", "FACE").data.foreach_set("value", values.astype(np.float32))
    mesh.materials.append(material)
    return mesh


def _face(card: bpy.types.Object, camera: bpy.types.Object) -> None:
    if is_orthographic(camera):
        facing = card.constraints.new("COPY_ROTATION")
        facing.use_x = facing.use_y = False
    else:
        facing = card.constraints.new("LOCKED_TRACK")
        facing.track_axis, facing.lock_axis = "TRACK_NEGATIVE_Y", "LOCK_Z"
    facing.name, facing.target = "Face Camera", camera


def _animate(card: bpy.types.Object, frames: Ints, points: Floats, offsets: Floats, shown: Ints) -> None:
    """What jumps does so half-way between two frames, where the shutter is closed."""
    card.modifiers.new("Clip Frame", "UV_WARP")
    curves, near = new_action(card, card.name), np.convolve(shown, [1, 1, 1])[1:-1] > 0
    for axis in range(3):
        keys = near & (np.ptp(points[:, axis]) > 0 or np.cumsum(near) == 1)
        write_curve(curves, "location", axis, frames[keys], points[keys, axis])
    for axis in range(2):
        values = offsets[shown, axis]
        changes = np.diff(values, prepend=np.inf) != 0
        write_curve(
            curves, 'modifiers["Clip Frame"].offset', axis, frames[shown][changes] - 0.5, values[changes], "CONSTANT"
        )
    edges = frames[0] + np.append(-1, runs(shown).ravel()) - 0.5
    for path in ("hide_viewport", "hide_render"):
        write_curve(curves, path, 0, edges, 1 - np.arange(len(edges)) % 2, "CONSTANT")


def _let_rays_through(scene: bpy.types.Scene, at_once: int) -> None:
    """A ray that runs out of transparent bounces turns black, and one that is ended by chance makes edges noisy."""
    cycles = scene.cycles
    cycles.transparent_max_bounces = max(cycles.transparent_max_bounces, MOST_BOUNCES)
    cycles.min_transparent_bounces = max(cycles.min_transparent_bounces, min(LAYERS * at_once, 128))
