"""The meshes that serve a crowd's nodes as tables, with a vertex for each row."""

import bpy
import numpy as np

from ....vendor_core.errors import PasserbyError
from ..identity import BAKED

PARTS = "passerby_parts"  # on the crowd's object: the objects that its nodes read, which are in no collection
WHOLE_NUMBERS = bpy.app.version >= (4, 3)  # before, sums are floats, which count only to 2**24
LAYERS = {(): ("FLOAT", "value"), (3,): ("FLOAT_VECTOR", "vector"), (4, 4): ("FLOAT4X4", "value")}


def table(name: str, points: np.ndarray, **columns: np.ndarray) -> bpy.types.Object:
    """An object with a loose vertex for each row."""
    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(len(points))
    mesh.attributes["position"].data.foreach_set("vector", np.asarray(points, np.float32).ravel())
    write_columns(mesh, **columns)
    return bpy.data.objects.new(name, mesh)


def write_columns(mesh: bpy.types.Mesh, **columns: np.ndarray) -> None:
    for name, values in columns.items():
        whole = values.dtype.kind != "f"
        kind, field = ("INT", "value") if whole else LAYERS[values.shape[1:]]
        values = values.swapaxes(1, 2) if values.ndim == 3 else values  # Blender keeps matrices by columns
        flat = np.asarray(values, np.int32 if whole else np.float32).ravel()
        mesh.attributes.new(name, kind, "POINT").data.foreach_set(field, flat)


def roster(
    name: str, scene: bpy.types.Scene, first: np.ndarray, offsets: np.ndarray, **columns: np.ndarray
) -> bpy.types.Object:
    """The crowd's object: a vertex for each person. Their rows begin a frame early, and end a frame late."""
    if offsets[-1] > 2**24 and not WHOLE_NUMBERS:
        raise PasserbyError("Over 16 million frames of people need Blender 4.3: update, or split the crowd in two")
    first, counts = first + scene.frame_start, np.diff(offsets)
    spans = {"first": first, "last": first + counts - 3, "row": offsets[:-1] + 1 - first}
    obj = table(name, np.zeros((len(first), 3)), shown=np.ones(len(first), int), **spans, **columns)
    obj[BAKED] = True
    return obj


def keep_parts(obj: bpy.types.Object, parts: list[bpy.types.Object]) -> None:
    obj[PARTS] = {str(number): part for number, part in enumerate(parts)}


def parts_of(obj: bpy.types.Object) -> list[bpy.types.Object]:
    return [part for part in obj.get(PARTS, {}).values() if part is not None]
