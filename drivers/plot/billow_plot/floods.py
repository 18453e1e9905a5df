"""A flood over shaded terrain."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import LightSource, LogNorm, Normalize
from matplotlib.figure import Figure

from .axis import Array
from .fields import Colours
from .figures import panels, plain
from .rasters import Cells
from .results import ResultError, Snapshot

SEA = (0.72, 0.82, 0.9, 0.85)


def _shade(bed: Array, size: Array) -> Array:
    """Lit from the north-west, with the relief stretched so that even a plain shows some."""
    filled = np.nan_to_num(bed, nan=float(np.nanmean(bed)))
    slope = np.percentile(np.hypot(*np.gradient(filled, size[1], size[0])), 90)
    light = LightSource(315, 45).hillshade(filled[::-1], 0.5 / (slope or 1), size[0], size[1])[::-1]
    return np.where(np.isfinite(bed), light if slope > 0 else 0.7, np.nan)


def plot_flood(
    snapshot: Snapshot, name: str | None = None, colours: Colours | None = None, start: Snapshot | None = None
) -> Figure:
    """A field, by default the greatest depth, where water has been. What is wet in `start` is sea."""
    if "topography" not in snapshot.fields:
        raise ResultError(f"{snapshot.path} is not of shallow water")
    depth = "max_depth" if "max_depth" in snapshot.fields else "depth"
    name, colours = name or depth, colours or Colours()
    cells = Cells(snapshot, 900)
    values = np.ma.masked_invalid(cells[name])
    is_sea = np.isfinite(Cells(start, 900)["depth"]) if start else np.zeros(values.shape, dtype=bool)
    # The depth of the sea would swamp that of the flood.
    if name in ("depth", "max_depth") and values[~is_sea].count() > 0:
        values[is_sea] = np.ma.masked
    is_sea &= np.ma.getmaskarray(values)
    if colours.limits:
        colours.fitted([], name)  # It checks them.

    shape = float(np.clip(values.shape[1] / values.shape[0], 0.25, 4))
    figure, (axes,) = panels(1, (5.4 * shape**0.5 + 1.8, 5.4 / shape**0.5 + 0.8))
    place = {"origin": "lower", "extent": cells.extent}
    axes.imshow(_shade(cells["topography"], cells.size), cmap="gray", vmin=-0.6, vmax=1.1, **place)
    axes.imshow(is_sea[..., None] * np.array(SEA), **place)
    norm = (LogNorm if colours.scale == "log" else Normalize)(*(colours.limits or ()))
    image = axes.imshow(
        values, cmap=colormaps[colours.colormap or "plasma_r"], norm=norm, alpha=0.85, **place
    )
    figure.colorbar(image, ax=axes, label=name, shrink=0.85)
    for gauge, at in snapshot.case.get("gauges", {}).items():
        point = tuple(np.degrees(at) if cells.is_sphere else at)
        axes.plot(*point, "k^", markersize=4)
        axes.annotate(plain(gauge), point, (4, 3), textcoords="offset points", fontsize="small")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=6)
    axes.set(xlabel="longitude" if cells.is_sphere else "x", ylabel="latitude" if cells.is_sphere else "y")
    title = filter(None, [snapshot.case.get("title"), f"t = {snapshot.time:.6g}"])
    axes.set_title(plain(", ".join(title)), fontsize="medium")
    return figure


def start_of(snapshot: Snapshot) -> Snapshot | None:
    """The first snapshot of its run, if that lies beside it."""
    beside = snapshot.path.with_name("snapshot_00000.h5")
    first = Snapshot(beside) if beside.exists() else None
    return first if first and first.case["mesh"] == snapshot.case["mesh"] else None
