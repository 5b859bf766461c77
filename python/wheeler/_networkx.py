"""Graphs of networkx, in and out. It is imported only to give one."""

import importlib
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from ._convert import describe, letters
from ._errors import InvalidArgumentError

if TYPE_CHECKING:
    from ._graph import Graph


def _quoted(name: object) -> bytes:
    text = name if isinstance(name, bytes) else letters(str(name))
    return b'"' + text.replace(b"\\", b"\\\\").replace(b'"', b'\\"') + b'"'


def to_dot(graph: Any, attribute: str) -> tuple[bytes, dict[bytes, Hashable]]:
    """A directed graph as DOT, and the node that each quoted name there stands for."""
    if not (hasattr(graph, "is_directed") and graph.is_directed()):
        raise TypeError(f"expected a DiGraph or a MultiDiGraph of networkx, not {describe(graph)}")
    nodes: dict[bytes, Hashable] = {}
    for node in graph:
        if nodes.setdefault(_quoted(node), node) is not node:
            raise InvalidArgumentError(f"the nodes {nodes[_quoted(node)]!r} and {node!r} have the same name")
    lines = [b"digraph {", *nodes]
    for origin, target, label in graph.edges(data=attribute):
        if label is None:
            raise InvalidArgumentError(f"the edge from {origin!r} to {target!r} has no {attribute!r}")
        lines.append(b"%b -> %b [label=%b]" % (_quoted(origin), _quoted(target), _quoted(label)))
    return b"\n".join([*lines, b"}"]), nodes


def vertices_of(graph: "Graph", nodes: dict[bytes, Hashable]) -> dict[Hashable, int]:
    return {nodes[_quoted(graph.vertex_name(vertex))]: vertex for vertex in range(graph.vertex_count)}


def from_graph(graph: "Graph", attribute: str) -> Any:
    made = importlib.import_module("networkx").MultiDiGraph()
    names = map(graph.vertex_name, range(graph.vertex_count))
    nodes = [vertex if name is None else name for vertex, name in enumerate(names)]
    made.add_nodes_from((node, {"order": vertex}) for vertex, node in enumerate(nodes))
    labels = set(graph.read_labels())
    shown: Any = graph.label_names
    if not shown:
        are_letters = all(32 <= label < 127 for label in labels)
        shown = {label: chr(label) if are_letters else label for label in labels}
    for origin, node in enumerate(nodes):
        made.add_edges_from(
            (node, nodes[target], {attribute: shown[label]}) for target, label in graph.out_edges(origin)
        )
    return made
