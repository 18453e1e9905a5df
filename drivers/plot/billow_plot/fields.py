"""Pictures of fields: curves in 1D, images in 2D, and animations of both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from matplotlib.animation import FFMpegWriter, PillowWriter
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from .axis import Array
from .figures import add_legend, distinct_names, panels, plain
from .results import ResultError, Run, Snapshot
from .surfaces import View, draw_on_blocks

IMAGE_POINTS = 1000  # Along the longer side of a 2D box.
POINTS_PER_NODE = 4  # Of a curve that follows a polynomial.


@dataclass(frozen=True)
class Colours:
    """How values map to colours, or in 1D to heights."""

    scale: str = "linear"  # Or "log", or "diverging": symmetric about zero.
    limits: tuple[float, float] | None = None  # By default the range of the nodes.
    colormap: str | None = None
    globe: View | None = None  # Shows a sphere from above this longitude and latitude, and not as a map.

    def fitted(self, snapshots: Sequence[Snapshot], name: str) -> "Colours":
        """These colours, with limits that hold the field in all of the snapshots."""
        if self.limits is not None:
            low, high = self.limits
            if not low < high or (self.scale == "log" and low <= 0):
                raise ResultError("the limits must rise, and on a log scale be positive")
            return self
        low, high = np.inf, -np.inf
        for snapshot in snapshots:
            values = snapshot[name]
            shown = values > 0 if self.scale == "log" else np.isfinite(values)
            low, high = values.min(where=shown, initial=low), values.max(where=shown, initial=high)
        if low > high:
            raise ResultError(f"{name} has no value that a {self.scale} scale can show")
        if self.scale == "diverging":
            high = max(-low, high)
            low = -high
        if low == high:
            margin = 0.1 * abs(low) or 1.0
            low, high = low - margin, high + margin
        return replace(self, limits=(low, high))


def _curve(snapshot: Snapshot, name: str) -> tuple[Array, Array]:
    axis = snapshot.axes[0]
    if not axis.polynomial:
        return axis.nodes, snapshot[name]
    # From just inside one end of each block to just inside the other, so that jumps at interfaces show.
    unit = np.linspace(1e-9, 1 - 1e-9, POINTS_PER_NODE * axis.block_nodes)
    points = axis.lower + axis.length / axis.blocks * np.add.outer(np.arange(axis.blocks), unit).ravel()
    return points, snapshot.sample(name, points)


def draw_field(
    axes: Axes, snapshot: Snapshot, name: str, colours: Colours | None = None
) -> ScalarMappable | None:
    """Draws one field into matplotlib axes. In 2D it returns the image, for a colour bar."""
    colours = (colours or Colours()).fitted([snapshot], name)
    assert colours.limits is not None
    low, high = colours.limits
    norm = (LogNorm if colours.scale == "log" else Normalize)(low, high)
    colormap = colours.colormap or ("RdBu_r" if colours.scale == "diverging" else "viridis")
    if not snapshot.is_box:
        return draw_on_blocks(axes, snapshot, name, norm, colormap, colours.globe)
    axes.set_xlabel("x")
    if len(snapshot.axes) == 1:
        axes.plot(*_curve(snapshot, name), linewidth=1.2)
        axes.set_ylabel(name)
        if colours.scale == "log":
            axes.set_yscale("log")
            axes.set_ylim(low / (high / low) ** 0.05, high * (high / low) ** 0.05)
        else:
            axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
        return None

    x, y = snapshot.axes
    spacing = max(x.length, y.length) / IMAGE_POINTS
    values = snapshot.sample(name, *(a.cell_centres(max(round(a.length / spacing), 100)) for a in (x, y)))
    axes.set_ylabel("y")
    return axes.imshow(
        np.clip(values, low, high),
        origin="lower",
        extent=(x.lower, x.upper, y.lower, y.upper),
        aspect="equal" if 0.1 <= x.length / y.length <= 10 else "auto",
        norm=norm,
        cmap=colormap,
    )


def _panel_size(snapshot: Snapshot, colours: Colours) -> tuple[float, float]:
    if len(snapshot.axes) == 1:
        return 6.4, 4.0
    is_map = snapshot.case["mesh"].keys() & {"sphere", "lon"} == {"sphere"} and colours.globe is None
    shape = 2.0 if is_map else float(np.clip(np.ptp(snapshot.x) / np.ptp(snapshot.y), 0.25, 4))
    return 4.4 * shape**0.5 + 1.6, 4.4 / shape**0.5 + 0.7


def _title(snapshot: Snapshot, label: str = "") -> str:
    return plain(", ".join(filter(None, [label or snapshot.case.get("title"), f"t = {snapshot.time:.6g}"])))


def _draw_panel(axes: Axes, snapshot: Snapshot, name: str, colours: Colours, label: str = "") -> None:
    image = draw_field(axes, snapshot, name, colours)
    axes.set_title(_title(snapshot, label), fontsize="medium")
    if image is not None:
        axes.figure.colorbar(image, ax=axes, label=name, shrink=0.85)


def plot_field(
    snapshots: Sequence[Snapshot],
    name: str | None = None,
    colours: Colours | None = None,
    labels: Sequence[str] | None = None,
) -> Figure:
    """One field of each snapshot on one scale: overlaid in 1D, side by side in 2D."""
    first = snapshots[0]
    name = name or first.fields[0]
    colours = (colours or Colours()).fitted(snapshots, name)
    labels = labels or (distinct_names([s.path for s in snapshots]) if len(snapshots) > 1 else [""])
    if len(snapshots) > 1 and all(len(snapshot.axes) == 1 for snapshot in snapshots):
        figure, (axes,) = panels(1, _panel_size(first, colours))
        for snapshot in snapshots:
            draw_field(axes, snapshot, name, colours)
        add_legend(axes, [_title(s, label) for s, label in zip(snapshots, labels, strict=True)])
        return figure
    figure, all_axes = panels(len(snapshots), _panel_size(first, colours))
    for axes, snapshot, label in zip(all_axes, snapshots, labels, strict=True):
        _draw_panel(axes, snapshot, name, colours, label)
    return figure


def animate(
    run: Run,
    path: str | Path,
    name: str | None = None,
    colours: Colours | None = None,
    fps: int = 10,
    dpi: int = 100,
) -> None:
    """Writes one frame per snapshot, on one scale. Any format but .gif needs ffmpeg."""
    is_gif = Path(path).suffix.lower() == ".gif"
    if not is_gif and not FFMpegWriter.isAvailable():
        raise ResultError(f"writing {path} needs ffmpeg, which was not found; a .gif does not")
    name = name or run.snapshots[0].fields[0]
    colours = (colours or Colours()).fitted(run.snapshots, name)
    figure, _ = panels(1, _panel_size(run.snapshots[0], colours))
    writer = PillowWriter(fps=fps) if is_gif else FFMpegWriter(fps=fps)
    with writer.saving(figure, str(path), dpi):
        for snapshot in run.snapshots:
            figure.clear()
            _draw_panel(figure.add_subplot(), snapshot, name, colours)
            writer.grab_frame()
