"""Billboards as instances, for crowds too large to have an object for each card."""

from collections.abc import Mapping, Sequence
from typing import Any

import bpy
import numpy as np

from ....vendor_core.arrays import Floats
from ....vendor_core.clips.billboards import Billboards
from ....vendor_core.clips.sheets import Sheet
from ...scene.viewpoint import is_orthographic
from .graph import Graph
from .playback import Playback
from .posing import place
from .tables import keep_parts, roster, table


def card_instances(
    scene: bpy.types.Scene,
    crowd: Any,
    cards: Billboards,
    points: Floats,
    sheets: Mapping[int, Sheet],
    meshes: Mapping[int, bpy.types.Mesh],
    dyes: Sequence[Sequence[float] | None],
) -> bpy.types.Object:
    """The crowd's object. `meshes` go by twice the clip, plus 1 if mirrored, and `points` has a place for each row."""
    states, tiles = sorted(meshes), np.zeros((len(points), 3), np.float32)
    for clip, sheet in sheets.items():
        tiles[cards.clip == clip, :2] = sheet.offsets(cards.clip_frame[cards.clip == clip])
    # For motion blur, each person gets a row before their first and one after their last.
    starts, lasts = cards.offsets[:-1], cards.offsets[1:] - 1
    rows = np.insert(np.arange(len(points), dtype=np.int32), np.append(lasts + 1, starts), np.append(lasts, starts))
    offsets, places = cards.offsets + 2 * np.arange(len(cards.offsets)), points.astype(np.float32)[rows]
    places[offsets[:-1]] += points[starts] - points[np.minimum(starts + 1, lasts)]
    places[offsets[1:] - 1] += points[lasts] - points[np.maximum(lasts - 1, starts)]
    shown = np.searchsorted(states, 2 * cards.clip + cards.mirrored).astype(np.int32)
    paths = table(f"{crowd.name} Paths", places, card=shown[rows], tile=tiles[rows])

    obj = roster(
        f"{crowd.name} Instances",
        scene,
        cards.frame[starts],
        offsets,
        scale=np.ones(len(dyes)),
        dye=np.array([colour or (1, 1, 1) for colour in dyes], float),
        dyed=np.array([colour is not None for colour in dyes], float),
    )
    bank = [bpy.data.objects.new(meshes[state].name, meshes[state]) for state in states]
    for material in {mesh.materials[0] for mesh in meshes.values()}:
        _read_instance(material)
    obj.modifiers.new("Crowd", "NODES").node_group = _cards_group(scene, obj.name, crowd, paths, bank)
    obj.visible_diffuse = False  # its glow would brighten the ground round it
    keep_parts(obj, [paths, *bank])
    return obj


def _read_instance(material: bpy.types.Material) -> None:
    """Take the frame of the clip, and the dye, from the instance in place of the object."""
    graph, nodes = Graph(material.node_tree), list(material.node_tree.nodes)

    def column(name: str) -> Any:
        return graph.node("ShaderNodeAttribute", attribute_type="INSTANCER", attribute_name=name)

    uv = graph.vectors("ADD", graph.node("ShaderNodeTexCoord")["UV"], column("tile")["Vector"])
    for node in nodes:
        if node.type == "TEX_IMAGE":
            graph.feed(node.inputs["Vector"], uv)
        elif node.type == "OBJECT_INFO":
            for output, own in (("Color", column("dye")[0]), ("Alpha", column("dyed")[2])):
                for socket in [link.to_socket for link in node.outputs[output].links]:
                    graph.feed(socket, own)
            graph.tree.nodes.remove(node)


def _cards_group(
    scene: bpy.types.Scene, name: str, crowd: Any, paths: bpy.types.Object, bank: list[bpy.types.Object]
) -> bpy.types.NodeTree:
    graph = Graph.group(name)
    now = Playback(graph, scene, paths, {"card": "INT", "tile": "FLOAT_VECTOR"}, crowd.bake.instances.cull)
    if is_orthographic(scene.camera):
        right = graph.node("FunctionNodeRotateVector", (1, 0, 0), now.camera["Rotation"])[0]
    else:
        right = graph.vectors("CROSS_PRODUCT", now.away, (0, 0, 1))
    x, y, _ = graph.node("ShaderNodeSeparateXYZ", right)
    people = graph.stored(now.points, "heading", graph.maths("ARCTAN2", y, x))
    # The last link comes first.
    cards = graph.node("GeometryToInstance", [graph.geometry_of(card) for card in reversed(bank)])[0]
    return graph.finish(place(graph, people, cards, graph.named("card", "INT")))
