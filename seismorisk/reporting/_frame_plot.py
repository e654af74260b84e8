"""A frame's elevation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from seismorisk.engines import _client
from seismorisk.reporting._style import COLOURS, FAINT, axes
from seismorisk.structures._load import ModelLike, load_model
from seismorisk.structures._model import Model
from seismorisk.structures._sketch import sketch

_LINES: dict[str, dict[str, Any]] = {
    "members": {"color": "#222222", "linewidth": 1.2},
    "struts": {"color": FAINT, "linewidth": 1.2, "label": "Leaning column"},
    "strips": {"color": COLOURS[0], "linewidth": 0.35, "label": "Plate strip", "zorder": 1},
    "braces": {"color": COLOURS[0], "linewidth": 1.0, "label": "Brace"},
    "links": {"color": COLOURS[2], "linewidth": 3.0, "label": "Shear link", "zorder": 3},
    "dampers": {"color": COLOURS[1], "linewidth": 1.2},
}
_MARKS: dict[str, dict[str, Any]] = {
    "hinges": {"marker": "o", "color": COLOURS[3], "label": "Plastic hinge"},
    "springs": {"marker": "o", "color": COLOURS[3], "label": "Zero-length element"},
    "pins": {"marker": "o", "color": "#222222", "markerfacecolor": "white", "label": "Pin"},
    "floors": {"marker": "s", "color": COLOURS[0], "markersize": 5, "label": "Floor node"},
    "supports": {"marker": 6, "color": "#222222", "markersize": 8},
}


def plot_frame(model: ModelLike, *, ax: Axes | None = None) -> Axes:
    """Draw a model to scale, with its hinges, panel zones, devices and supports."""
    loaded = load_model(model)
    if isinstance(loaded, Model):
        return draw_sketch(sketch(loaded._structure), ax)
    return draw_sketch(_client.survey(_client.own_worker("opensees"), loaded).survey.sketch, ax)


def draw_sketch(parts: Mapping[str, Any], ax: Axes | None) -> Axes:
    ax = axes(ax, grid=False)
    for kind, style in _LINES.items():
        if parts.get(kind):
            lines = np.reshape(parts[kind], (-1, 2, 2))
            ax.add_collection(LineCollection(list(lines), **style))
    if parts.get("dampers"):
        start, end = np.reshape(parts["dampers"], (-1, 2, 2)).transpose(1, 0, 2)
        bodies = np.stack([0.62 * start + 0.38 * end, 0.38 * start + 0.62 * end], axis=1)
        ax.add_collection(
            LineCollection(list(bodies), color=COLOURS[1], linewidth=4.5, label="Viscous damper")
        )
    for index, (x, y) in enumerate(parts.get("tuned_masses", [])):
        _tuned_mass(ax, x, y, label=None if index else "Tuned mass")
    for index, (x1, y1, x2, y2) in enumerate(parts.get("panels", [])):
        label = None if index else "Panel zone"
        ax.add_patch(Rectangle((x1, y1), x2 - x1, y2 - y1, color=COLOURS[5], lw=0, label=label))
    size = float(np.clip(30 / np.sqrt(len(parts["members"]) or 1), 1.2, 4.0))
    for kind, style in _MARKS.items():
        if parts.get(kind):
            xs, ys = np.transpose(parts[kind])
            ax.plot(xs, ys, linestyle="", **{"markersize": size, "markeredgewidth": 0.6, **style})
    if "ground" in parts:
        ax.axhline(parts["ground"], color=FAINT, linewidth=0.8, linestyle=":", zorder=0)
    ax.margins(0.06)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xlabel="Distance (m)", ylabel="Height (m)")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(
            loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize="small"
        )
    return ax


def _tuned_mass(ax: Axes, x: float, y: float, label: str | None) -> None:
    """A block on the floor, on a spring from the column at `x`. Its size is a symbol's."""
    coil = np.array([-0.7, 0, 0, 0.25, -0.25, 0.25, -0.25, 0, 0])
    reach = np.array([0, 0, 0.4, 0.6, 0.9, 1.2, 1.5, 1.7, 2.0])
    ax.plot(x + reach, y + 0.7 + coil, color=COLOURS[4], linewidth=1.0)
    ax.add_patch(Rectangle((x + 2.0, y + 0.15), 2.4, 1.2, color=COLOURS[4], lw=0, label=label))
