"""What the animator has keyed, as the crowd meets it: heroes, guides, keep-clear areas, and obstacles that move."""

from dataclasses import replace

import bpy
import numpy as np
import shapely

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.motion.signals import runs
from ...vendor_core.stage import Mover, Region, Stage
from ...vendor_core.stage.footprints import blocked, roughly_blocked, shadow
from ...vendor_core.tracks import Track, Tracks
from ..bake.fcurves import curves_of
from ..steps import Steps
from .datablocks import evaluated
from .empties import playing, tracks_by_object
from .geometry import is_animated, world_triangles
from .marks import marked
from .stage import ground_surface
from .units import SceneUnits

RATE = 12  # samples a second
PERSON = 1.3  # m across, up to which a hero is a person and not a vehicle


def with_actors(scene: bpy.types.Scene, stage: Stage, filmed: Tracks | None, obstacles: bool) -> Steps[Stage]:
    """With the scene's heroes, guides and keep-clear areas, the `filmed` people, and perhaps its moving `obstacles`."""
    heroes, guides = marked(scene, "HERO"), marked(scene, "GUIDE")
    guided = tracks_by_object(scene, guides)
    for obj in guides:
        if obj not in guided:
            raise PasserbyError(f'The guide "{obj.name}" does not move: key its location, or clear its role')
    things = [obj for obj in marked(scene, "OBSTACLE") if obstacles and is_animated(obj)]
    areas = marked(scene, "KEEP_CLEAR")
    things += [obj for obj in areas if is_animated(obj)]
    still = world_triangles(scene, [obj for obj in areas if obj not in things])
    clear = [Region(f'"{obj.name}"', shadow(faces), "open") for obj, faces in still.items()]
    people = [Track(one.id, one.time, one.xy) for one in filmed or ()]
    movers = []
    if heroes or things:
        time, shapes = yield from _footprints(
            scene, heroes + things, shapely.union_all([one.shape for one in stage.entries + stage.exits])
        )
        for obj, outlines in shapes.items():
            there = ~shapely.is_empty(outlines)
            size = 2 * shapely.minimum_bounding_radius(outlines)
            if obj in heroes and there.any() and np.median(size[there]) < PERSON:
                for first, end in runs(there):
                    centres = shapely.get_coordinates(shapely.centroid(outlines[first:end]))
                    people.append(Track(f"{obj.name} from {time[first]:.1f} s", time[first:end], centres))
            else:
                movers.append(Mover(f'"{obj.name}"', time, tuple(outlines)))
    real, led = (Tracks.from_people(tracks) if tracks else None for tracks in (people, list(guided.values())))
    return replace(stage, obstacles=(*stage.obstacles, *clear), movers=tuple(movers), real=real, guided=led)


def _footprints(
    scene: bpy.types.Scene, objects: list[bpy.types.Object], doorways: shapely.Geometry
) -> Steps[tuple[Floats, dict[bpy.types.Object, np.ndarray]]]:
    """Times over the shot, and each object's shape at them: exact where it keeps still, and else its hull."""
    units, ground = SceneUnits.of(scene), ground_surface(scene)
    last = scene.frame_end + 1
    frames = np.union1d(np.arange(scene.frame_start, last, max(1, round(units.fps / RATE))), [last])
    parts = {obj: [obj, *obj.children_recursive] if obj.passerby.role == "HERO" else [obj] for obj in objects}
    solid = {part for obj in objects if obj.type != "ARMATURE" for part in parts[obj]}
    hiding = {
        obj: [
            curve for curve in curves_of(obj) if curve.data_path in ("hide_render", "hide_viewport") and not curve.mute
        ]
        for obj in objects
    }
    shapes = {obj: np.full(len(frames), shapely.Polygon()) for obj in objects}
    still: dict[bpy.types.Object, tuple[int, Floats]] = {}  # since which sample it has had which triangles
    with playing(scene, [*objects, *solid]):
        for number, frame in enumerate(frames.tolist()):
            yield number / len(frames), "Reading what moves"
            scene.frame_set(frame)
            triangles = world_triangles(scene, solid)
            for obj in objects:
                if any(curve.evaluate(frame) > 0.5 for curve in hiding[obj]):
                    still.pop(obj, None)
                    continue
                faces = np.concatenate(
                    [np.zeros((0, 3, 3)), *(triangles[part] for part in parts[obj] if part in solid)]
                )
                since, before = still.get(obj, (number, faces[:0]))
                if not len(faces):
                    shapes[obj][number] = shapely.Point(_middle(scene, obj) * units.metres)
                elif obj.passerby.role == "KEEP_CLEAR":
                    shapes[obj][number] = shadow(faces)
                elif before.shape != faces.shape or not np.allclose(before, faces, rtol=0, atol=1e-4):
                    still[obj], shapes[obj][number] = (number, faces), roughly_blocked(faces, ground)
                elif number - since == RATE // 2:
                    shapes[obj][since : number + 1] = blocked(faces, ground, doorways)
                else:
                    shapes[obj][number] = shapes[obj][number - 1]
    return units.seconds(frames.astype(float)), shapes


def _middle(scene: bpy.types.Scene, obj: bpy.types.Object) -> Floats:
    """Of an armature's bones, which follows root motion too; or else the object's origin."""
    with evaluated(scene, [obj]) as depsgraph:
        obj = obj.evaluated_get(depsgraph)
    if obj.type != "ARMATURE" or not obj.pose.bones:
        return np.array(obj.matrix_world.translation.xy)
    bones = [bone for bone in obj.pose.bones if bone.bone.use_deform] or obj.pose.bones
    return np.median([(obj.matrix_world @ bone.head).xy for bone in bones], axis=0)
