"""A graph of nodes and flows, drawn from a table of its edges."""

from __future__ import annotations

import networkx as nx
import numpy as np
import pandas as pd
from plotly import graph_objects as go

from oemof_caes.reporting.figures import style
from oemof_caes.reporting.words import quantity

_LABEL_PIXELS = 40


def network(
    title: str,
    edges: pd.DataFrame,
    *,
    weight: str | None = None,
    unit: str = "",
    kinds: pd.Series | dict[str, str] | None = None,
) -> go.Figure:
    """Arrows from column `source` to column `target`, as wide as the column `weight`.

    `kinds` gives nodes a kind, such as "bus", that sets their colour. A tree is
    drawn in layers from the top down.
    """
    graph = nx.DiGraph()
    amounts = edges[weight] if weight else np.ones(len(edges))
    for source, target, amount in zip(edges["source"], edges["target"], amounts, strict=True):
        ends = (str(target), str(source)) if amount < 0 else (str(source), str(target))
        before = graph.get_edge_data(*ends, default={"amount": 0.0})["amount"]
        graph.add_edge(*ends, amount=before + abs(float(np.nan_to_num(amount))))
    kind_of = {} if kinds is None else {str(node): str(kind) for node, kind in kinds.items()}
    graph.add_nodes_from(kind_of)
    places = _places(graph)
    traces = _edges(graph, places, unit if weight else None)
    groups = sorted({kind_of.get(node, "") for node in graph})
    for group, colour in zip(groups, style.colours(groups), strict=True):
        nodes = [node for node in graph if kind_of.get(node, "") == group]
        traces.append(
            {
                "type": "scatter",
                "mode": "markers+text" if len(graph) <= 60 else "markers",
                "name": style.name(group),
                "x": [places[node][0] for node in nodes],
                "y": [places[node][1] for node in nodes],
                "text": [style.text(node) for node in nodes],
                "textposition": "top center",
                "textfont": {"shadow": "auto", "size": 13},
                "hoverinfo": "text",
                "cliponaxis": False,
                "marker": {"size": 18, "color": colour, "line": {"color": "white", "width": 2}},
            }
        )
    height = min(760, max(340, 200 + 22 * len(graph)))
    headroom = 2 * _LABEL_PIXELS / (height - 150 - _LABEL_PIXELS)  # keeps names clear of the legend
    return style.figure(
        title,
        traces,
        height,
        xaxis={"visible": False, "range": [-1.2, 1.2]},
        yaxis={"visible": False, "range": [-1.15, 1 + headroom]},
    )


def _places(graph: nx.DiGraph) -> dict[str, np.ndarray]:
    if len(graph) < 2:
        return {node: np.zeros(2) for node in graph}
    if nx.is_directed_acyclic_graph(graph) and nx.is_forest(graph):
        places = _layers(graph)
    else:
        undirected = graph.to_undirected()
        lengths = dict(nx.shortest_path_length(undirected))
        apart = 1 + max(max(row.values()) for row in lengths.values())
        distances = {a: {b: lengths[a].get(b, apart) for b in graph} for a in graph}
        points = np.array(list(nx.kamada_kawai_layout(undirected, dist=distances).values()))
        # Turned so that its longest extent runs across the page.
        places = dict(zip(undirected, points @ np.linalg.svd(points)[2].T, strict=True))
    points = np.array(list(places.values()), dtype=float)
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    extent = np.abs(points).max(axis=0)
    points /= np.maximum(extent, max(0.2 * extent.max(), 1e-3))
    return dict(zip(places, points, strict=True))


def _layers(graph: nx.DiGraph) -> dict[str, tuple[float, float]]:
    """Each node one layer above the highest that it feeds, and amid the nodes that feed it."""
    height = {
        node: level
        for level, nodes in enumerate(nx.topological_generations(graph.reverse()))
        for node in nodes
    }
    across: dict[str, float] = {}
    free = 0.0
    for end in (node for node in graph if not graph.out_degree(node)):
        for node in nx.dfs_postorder_nodes(graph.reverse(copy=False), end):
            if node in across:
                continue
            above = [across[n] for n in graph.predecessors(node)]
            taken = {across[n] for n in across if height[n] == height[node]}
            if above and float(np.mean(above)) not in taken:
                across[node] = float(np.mean(above))
            else:
                across[node], free = free, free + 1
    return {node: (across[node], height[node]) for node in graph}


def _edges(graph: nx.DiGraph, places: dict[str, np.ndarray], unit: str | None) -> list[style.Spec]:
    largest = max((amount for *_, amount in graph.edges(data="amount")), default=0) or 1
    traces = []
    for source, target, amount in graph.edges(data="amount"):
        start, end = places[source], places[target]
        along = end - start
        # Flows both ways bend apart, each to its own right.
        bend = np.array([0.03 * along[1], -0.2 * along[0]]) * graph.has_edge(target, source)
        points = np.array([start, start + 0.45 * along + bend, start + 0.55 * along + bend, end])
        width = 1.5 if unit is None else 1 + 5 * (amount / largest) ** 0.5
        flow = "" if unit is None else f": {quantity(amount, unit)}"
        arrow = {"symbol": "arrow", "angleref": "previous", "size": [0, 0, 9 + 1.6 * width, 0]}
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "x": points[:, 0].tolist(),
                "y": points[:, 1].tolist(),
                "line": {"color": "#b3bfca", "width": width, "shape": "spline"},
                "marker": arrow | {"color": "#7c8b99", "opacity": 1, "line": {"width": 0}},
                "hovertext": style.text(f"{source} → {target}{flow}"),
                "hoverinfo": "text",
                "showlegend": False,
            }
        )
    return traces
