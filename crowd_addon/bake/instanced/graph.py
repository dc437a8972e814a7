"""Writing node trees as expressions."""

from typing import Any

import bpy

Socket = Any  # an output, or a constant for the input that it is given to


class Graph:
    def __init__(self, tree: bpy.types.NodeTree) -> None:
        self.tree = tree

    @classmethod
    def group(cls, name: str) -> "Graph":
        return cls(bpy.data.node_groups.new(name, "GeometryNodeTree"))

    def node(self, kind: str, *inputs: Socket, **settings: Any) -> Any:
        """Gives the outputs. Inputs go in order, with None for one that is left; capitalised keywords name inputs."""
        made = self.tree.nodes.new(kind if "Node" in kind else f"GeometryNode{kind}")
        for name, value in settings.items():
            if name.islower():
                setattr(made, name, value)
        sockets = [socket for socket in made.inputs if socket.enabled]
        named = [(made.inputs[name.replace("_", " ")], value) for name, value in settings.items() if not name.islower()]
        for socket, value in [*zip(sockets, inputs, strict=False), *named]:
            for each in value if isinstance(value, list) else [value]:
                self.feed(socket, each)
        return made.outputs

    def feed(self, socket: bpy.types.NodeSocket, value: Socket) -> None:
        if isinstance(value, bpy.types.NodeSocket):
            self.tree.links.new(value, socket)
        elif value is not None:
            socket.default_value = value

    def maths(self, operation: str, *values: Socket) -> Socket:
        return self.node("ShaderNodeMath", *values, operation=operation)[0]

    def vectors(self, operation: str, *values: Socket) -> Socket:
        return next(out for out in self.node("ShaderNodeVectorMath", *values, operation=operation) if out.enabled)

    def named(self, name: str, kind: str = "FLOAT") -> Socket:
        return self.node("InputNamedAttribute", Name=name, data_type=kind)[0]

    def stored(self, geometry: Socket, name: str, value: Socket, kind: str = "FLOAT") -> Socket:
        return self.node("StoreNamedAttribute", geometry, Name=name, Value=value, data_type=kind)[0]

    def looked_up(self, rows: Socket, name: str, row: Socket, kind: str = "FLOAT") -> Socket:
        return self.node("SampleIndex", rows, Value=self.named(name, kind), Index=row, data_type=kind)[0]

    def geometry_of(self, obj: Socket) -> Socket:
        return self.node("ObjectInfo", obj)["Geometry"]

    def input(self, name: str, kind: str = "Geometry", **settings: Any) -> Socket:
        socket = self.tree.interface.new_socket(name, in_out="INPUT", socket_type=f"NodeSocket{kind}")
        for setting, value in settings.items():
            setattr(socket, setting, value)
        return self.node("NodeGroupInput")[name]

    def finish(self, geometry: Socket) -> bpy.types.NodeTree:
        """Give the group its output, and lay each node out to the left of all that it feeds."""
        self.tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
        self.node("NodeGroupOutput", geometry)
        depth = dict.fromkeys(self.tree.nodes, 0)
        for link in reversed(list(self.tree.links)):
            depth[link.from_node] = max(depth[link.from_node], depth[link.to_node] + 1)
        filled = dict.fromkeys(depth.values(), 0)
        for node, column in depth.items():
            node.location = (-220 * column, -240 * filled[column])
            filled[column] += 1
        return self.tree
