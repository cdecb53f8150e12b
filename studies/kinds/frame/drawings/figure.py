"""The interactive 3D view of a frame, coloured by utilisation."""

import itertools
from typing import Any

import numpy as np

from .....catalogue.text import Language, Text, both
from ....report.drawing import utilisation_colour
from ....report.figures import label
from .views import View

TOP_OF_SCALE = 1.1
GRID = "#dfe8f3"

_CORNERS = np.array(list(itertools.product((0, 1), (-0.5, 0.5), (-0.5, 0.5))))
_SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
_TRIANGLES = np.array([t for a, b, c, d in _SIDES for t in ((a, b, c), (a, c, d))])


def frame_figure(view: View, lang: Language) -> Any:
    """Members as solids; the supports; and the deflected shape, which the legend switches on."""
    import plotly.graph_objects as go

    mesh, frame = view.mesh, view.mesh.frame
    # Plotly's z is up: turn the frame's axes round, keeping them right-handed.
    order = [(frame.up + 1) % 3, (frame.up + 2) % 3, frame.up]
    extent = np.ptp(frame.points, axis=0).max()
    sizes = np.column_stack([frame.lengths, np.maximum(view.sizes, extent / 400)])
    starts = frame.points[[member.nodes[0] for member in frame.members]]
    corners = (starts[:, None] + _CORNERS * sizes[:, None] @ mesh.axes[mesh.first]).reshape(-1, 3)
    faces = (_TRIANGLES + 8 * np.arange(len(sizes))[:, None, None]).reshape(-1, 3)
    hovers = [
        label(both("{name}: {section}, {u:.2f}", name=member.name, section=section, u=u), lang)
        for member, section, u in zip(frame.members, view.sections, view.utilisations, strict=True)
    ]
    steps = [*np.linspace(0, 1, 11), 1.001, TOP_OF_SCALE]

    def placed(points: np.ndarray) -> dict[str, Any]:
        return {name: np.round(points[:, axis], 1) for name, axis in zip("xyz", order, strict=True)}

    solids = dict(
        type="mesh3d",
        **placed(corners),
        **dict(zip("ijk", faces.T, strict=True)),
        intensity=np.repeat(np.minimum(view.utilisations, TOP_OF_SCALE), 8),
        cmin=0,
        cmax=TOP_OF_SCALE,
        colorscale=[(step / TOP_OF_SCALE, utilisation_colour(step)) for step in steps],
        colorbar={"title": {"text": label(Text("Utilisation"), lang)}, "len": 0.6},
        text=np.repeat(hovers, 8),
        hoverinfo="text",
        flatshading=True,
        lighting={"ambient": 0.8, "diffuse": 0.4, "specular": 0.0},
    )
    curves = np.pad(view.deflected, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    deflected = dict(
        type="scatter3d",
        **placed(curves.reshape(-1, 3)),
        mode="lines",
        line={"color": "#222222", "width": 3},
        name=label(Text("Deflected shape × {n:g}").format(n=view.magnification), lang),
        hoverinfo="skip",
        visible="legendonly",
    )
    supports = dict(
        type="scatter3d",
        **placed(frame.points[[support.node for support in frame.supports]]),
        mode="markers",
        marker={"color": "#555555", "size": 5, "symbol": "diamond"},
        name=label(Text("Supports"), lang),
        text=[label(frame.node_names[support.node], lang) for support in frame.supports],
        hoverinfo="text",
    )
    margin = 0.06 * extent
    low, high = corners.min(axis=0)[order] - margin, corners.max(axis=0)[order] + margin
    ratios = 2 * (high - low) / (high - low).max()
    eye = (view.camera[2] + 0.25 * view.camera[0] + 0.2 * view.camera[1])[order]
    scene: dict[str, Any] = {
        f"{name}axis": {
            "title": {"text": f"{'xyz'[axis]} (mm)"},
            "gridcolor": GRID,
            "range": (low[k], high[k]),
            "nticks": 5,
        }
        for k, (name, axis) in enumerate(zip("xyz", order, strict=True))
    }
    scene["aspectratio"] = dict(zip("xyz", ratios, strict=True))
    scene["camera"] = {"eye": dict(zip("xyz", eye * 1.15 * np.linalg.norm(ratios), strict=True))}
    layout = {
        "scene": scene,
        "template": {},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "legend": {"orientation": "h", "x": 0, "y": 0},
        "separators": ",\u202f" if lang == "fr" else ".,",
    }
    # Validating these fixed properties and a theme would take a tenth of a truss's whole run.
    return go.Figure({"data": [solids, deflected, supports], "layout": layout}, _validate=False)
