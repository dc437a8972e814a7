"""A crowd as one object, whose Geometry Nodes put posed meshes where people are."""

import json
from typing import Any

import bpy
import numpy as np

from ....vendor_core.errors import PasserbyError
from ....vendor_core.motion.casting import as_columns
from ....vendor_core.motion.choreography import Choreography, choreograph
from ....vendor_core.motion.flipbook import Flipbook, make_flipbook
from ....vendor_core.motion.performance import Shot
from ...scene.viewpoint import eyes_of
from ...steps import Steps, background
from ..cast import gather_looks, uncast
from ..looks import Look
from ..rigged import add_rigs, cast_parts
from .dyes import Dyes
from .graph import Graph
from .playback import Playback
from .posing import bank_group, look_group, posing_group
from .skins import make_skins
from .tables import keep_parts, roster, table
from .views import View, views_of

FORMAT_VERSION = 1
HEADER = "passerby_instances"  # on the crowd's mesh: what promoting a person needs to know
FULL_DETAIL, LIGHT_DETAIL = 15.0, 3.0  # m through a 50 mm lens, and as a multiple of that
USUAL_VIEW = 0.36  # the tangent of half the view of that lens

Model = tuple[int, int, list[bpy.types.Object]]  # a look, its number of bones, and its poses and three meshes


def add_instances(scene: bpy.types.Scene, crowd: Any, shot: Shot, collection: bpy.types.Collection) -> Steps[str]:
    """Fill a collection with the crowd, and with rigs for those near the camera. Gives a remark."""
    settings, metres = crowd.bake.instances, scene.unit_settings.scale_length
    if scene.camera is None and (settings.rigs_within or settings.cull):
        raise PasserbyError("Rigs Within and Cull go by the scene's camera, and there is none: add one")
    looks = yield from gather_looks(scene, crowd.bake, shot.tracks)
    parts = yield from cast_parts(crowd, shot.tracks, looks)
    made = yield from background(lambda _: {each: make_flipbook(each) for each in {look.repertoire for look in looks}})
    books = [made[look.repertoire] for look in looks]
    moves = yield from background(lambda progress: choreograph(shot, parts, books, progress))
    rigged = np.zeros(len(parts), dtype=bool)
    if settings.rigs_within:
        rigged = moves.nearest(eyes_of(scene)) < settings.rigs_within * metres
    if rigged.any():
        yield from add_rigs(
            scene, crowd, shot, looks, {k: parts[k] for k in np.flatnonzero(rigged).tolist()}, collection
        )

    columns = as_columns(parts)
    dyes, posing, models, poses = Dyes(), posing_group(), list[Model](), 0
    for number in np.unique(columns["look"][~rigged]).tolist():
        yield number / len(looks), "Making posed meshes"
        name, bones = f"{crowd.name} Look {number + 1}", len(looks[number].armature.names) + 1
        used = _renumber(moves, np.flatnonzero(columns["look"] == number))
        objects = [_pose_table(f"{name} Poses", books[number], used, metres), *_skins(name, looks[number], metres)]
        bank = bank_group(f"{name} Bank", posing, objects[0], bones)
        for skin in objects[2:]:
            skin.modifiers.new("Bank", "NODES").node_group = bank
        for skin in objects[1:] if crowd.bake.vary_colours else ():
            for slot, material in enumerate(skin.data.materials):
                skin.data.materials[slot] = dyes.dyed(material)
        models.append((number, bones, objects))
        poses += len(used)

    np.divide(moves.location, metres, out=moves.location)
    paths = table(f"{crowd.name} Paths", moves.location, heading=moves.heading, pose=moves.pose)
    obj = roster(f"{crowd.name} Instances", scene, moves.first, moves.offsets, **columns, **dyes.columns(parts))
    obj.data.attributes["shown"].data.foreach_set("value", (~rigged).astype(np.int32))
    obj.data[HEADER] = json.dumps({"version": FORMAT_VERSION, "ids": shot.tracks.ids, "looks": look_names(looks)})
    obj.modifiers.new("Crowd", "NODES").node_group = _crowd_group(scene, obj.name, settings, paths, models, posing)
    keep_parts(obj, [paths, *(part for _, _, objects in models for part in objects)])
    collection.objects.link(obj)
    counts = f"Instances: {np.count_nonzero(~rigged):,}, in {poses:,} poses. Rigs: {np.count_nonzero(rigged):,}"
    return ". ".join(filter(None, [counts, uncast(crowd.bake, shot.tracks)]))


def look_names(looks: list[Look]) -> list[str]:
    return [look.armature.data.name.partition(".")[0] for look in looks]


def _skins(name: str, look: Look, metres: float) -> list[bpy.types.Object]:
    patterns = look.patterns()
    skins = make_skins(name, look, patterns, metres)
    bpy.data.batch_remove(list(patterns))
    return skins


def _renumber(moves: Choreography, people: np.ndarray) -> np.ndarray:
    """Number the poses of some people by the list of those that they use, and give that list."""
    rows = moves.rows(people)
    nearest = np.round(moves.pose[rows]).astype(np.int32)
    used = np.bincount(nearest) > 0
    moves.pose[rows] += (np.cumsum(used) - 1)[nearest] - nearest
    return np.flatnonzero(used)


def _pose_table(name: str, book: Flipbook, used: np.ndarray, metres: float) -> bpy.types.Object:
    """A row for each bone of each pose, with a last bone that stays at rest."""
    matrix, change = (np.pad(each, ((0, 0), (0, 1), (0, 0), (0, 0))) for each in book.matrices(used))
    matrix[:, -1] = np.eye(4)
    for each in (matrix, change):
        each[..., :3, 3] /= metres
    rows = matrix.shape[0] * matrix.shape[1]
    return table(name, np.zeros((rows, 3)), matrix=matrix.reshape(rows, 4, 4), change=change.reshape(rows, 4, 4))


def _crowd_group(
    scene: bpy.types.Scene,
    name: str,
    settings: Any,
    paths: bpy.types.Object,
    models: list[Model],
    posing: bpy.types.NodeTree,
) -> bpy.types.NodeTree:
    graph, usual = Graph.group(name), View((0, 0, 0), (USUAL_VIEW, USUAL_VIEW, 0))
    view = min(views_of(scene), key=lambda each: (max(each.slope), max(each.base)), default=usual)
    maths, now = graph.maths, Playback(graph, scene, paths, {"pose": "FLOAT"}, settings.cull)
    detail = graph.input(
        "Detail",
        "Float",
        default_value=settings.detail,
        min_value=0,
        description="Higher keeps finer meshes further off",
    )
    in_viewport = graph.input("Full Meshes in Viewport", "Bool", description="As in renders. Playback is slower")
    # How far off a person looks, in lengths of the reach of full detail.
    breadth = maths("MULTIPLY_ADD", graph.vectors("LENGTH", now.away), max(view.slope), max(view.base))
    reach = USUAL_VIEW * FULL_DETAIL / scene.unit_settings.scale_length
    beyond = [maths("GREATER_THAN", breadth, maths("MULTIPLY", detail, reach * k)) for k in (1, LIGHT_DETAIL)]
    least = maths("GREATER_THAN", graph.node("IsViewport")[0], in_viewport)
    people, placing = (
        graph.stored(now.points, "level", maths("MAXIMUM", maths("ADD", *beyond), least)),
        look_group(posing),
    )
    placed = [
        graph.node("Group", people, look, bones, *objects, node_tree=placing)[0] for look, bones, objects in models
    ]
    return graph.finish(graph.node("JoinGeometry", placed)[0])
