"""Which hydro plant discharges into which."""

from collections.abc import Mapping

import networkx as nx

from oemof_caes.errors import InputError, suggest


def cascade_graph(downstream: Mapping[str, str | None], where: str = "The cascade") -> nx.DiGraph:
    """All plants, with an edge from each to the one below it. Refuses loops and unknown plants."""
    graph = nx.DiGraph()
    graph.add_nodes_from(downstream)
    faults = []
    for upper, lower in downstream.items():
        if lower in downstream:
            graph.add_edge(upper, lower)
        elif lower is not None:
            others = [name for name in downstream if name != upper]
            hint = suggest(lower, others) if others else "Add it, or leave `downstream` empty."
            faults.append(f"'{upper}' discharges into '{lower}', which is no plant here. {hint}")
    for loop in nx.simple_cycles(graph):
        first = loop.index(min(loop))
        path = " > ".join([*loop[first:], *loop[: first + 1]])
        faults.append(f"water runs in a loop: {path}. The lowest plant has no `downstream`.")
    if faults:
        raise InputError("\n  ".join([f"{where}:", *faults]))
    return graph
