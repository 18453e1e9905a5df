"""Draws fields on curved blocks and on the sphere, and meshes alone."""

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from .axis import Array
from .blocks import Blocks, Indices, direction
from .figures import panels, plain
from .results import ResultError, Snapshot

IMAGE_POINTS = 700  # Across a globe, or from pole to pole.
View = tuple[float, float]  # The longitude and latitude, in degrees, of the middle of a globe.


def _frame(view: View) -> Array:
    """The directions to the right, up, and towards the eye."""
    lon, lat = np.radians(view)
    return np.array([direction(lon + np.pi / 2, 0.0), direction(lon, lat + np.pi / 2), direction(lon, lat)])


def _outline_globe(axes: Axes) -> None:
    axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.6))
    axes.set(xlim=(-1.02, 1.02), ylim=(-1.02, 1.02), aspect="equal")
    axes.set_axis_off()


def _draw_sphere(
    axes: Axes, snapshot: Snapshot, name: str, norm: Normalize, view: View | None
) -> ScalarMappable:
    def shown(lon: Array, lat: Array) -> Array:
        values = snapshot.on_sphere(name, lon, lat)
        # A log scale would leave holes where a value is not positive.
        return values.clip(norm.vmin) if isinstance(norm, LogNorm) else values

    centres = (np.arange(IMAGE_POINTS) + 0.5) / IMAGE_POINTS * 2 - 1
    if view is None and snapshot.blocks.box is not None:
        box = snapshot.blocks.box
        image = shown(*np.meshgrid(*(ends.mean() + centres * np.ptp(ends) / 2 for ends in box)))
        axes.set(xlabel="longitude", ylabel="latitude")
        return axes.imshow(image, origin="lower", extent=tuple(np.degrees(box).ravel()))
    if view is None:
        lon = np.concatenate([centres - 1, centres + 1]) * np.pi / 2
        image = shown(*np.meshgrid(lon, centres * np.pi / 2))
        axes.set(
            xlabel="longitude", ylabel="latitude", xticks=range(-180, 181, 60), yticks=range(-90, 91, 30)
        )
        return axes.imshow(image, origin="lower", extent=(-180, 180, -90, 90))
    right, up = np.meshgrid(centres, centres)
    height = 1 - right**2 - up**2
    x, y, z = np.moveaxis(np.stack([right, up, np.sqrt(height.clip(0))], axis=-1) @ _frame(view), -1, 0)
    image = shown(np.arctan2(y, x), np.arctan2(z, np.hypot(x, y)))
    drawn = axes.imshow(np.where(height > 0, image, np.nan), origin="lower", extent=(-1, 1, -1, 1))
    _outline_globe(axes)
    return drawn


def _draw_plane(axes: Axes, blocks: Blocks, values: Array) -> ScalarMappable:
    arrays = [blocks.points[..., 0], blocks.points[..., 1], values]
    size = len(blocks.unit.nodes)
    if blocks.unit.polynomial and values.size < 50_000:
        size *= 2
        arrays = [blocks.resample(array, size) for array in arrays]
    corner = np.arange(arrays[0].size).reshape(-1, size, size)[:, :-1, :-1].reshape(-1, 1)
    triangles = (corner + np.array([0, 1, size + 1, 0, size + 1, size])).reshape(-1, 3)
    x, y, shown = (array.ravel() for array in arrays)
    axes.set(xlabel="x", ylabel="y", xlim=(x.min(), x.max()), ylim=(y.min(), y.max()), aspect="equal")
    return axes.tripcolor(x, y, shown, triangles=triangles, shading="gouraud", rasterized=True)


def draw_on_blocks(
    axes: Axes, snapshot: Snapshot, name: str, norm: Normalize, colormap: str, view: View | None
) -> ScalarMappable:
    """A sphere is drawn as a map, or with a view as a globe."""
    if snapshot.blocks.is_sphere:
        drawn = _draw_sphere(axes, snapshot, name, norm, view)
    else:
        drawn = _draw_plane(axes, snapshot.blocks, np.clip(snapshot[name], norm.vmin, norm.vmax))
    drawn.set_norm(norm)
    drawn.set_cmap(colormap)
    return drawn


def _faces(points: Array) -> Array:
    """[block][face][node][component], from [block][j][i][component]."""
    return np.stack([points[:, :, 0], points[:, :, -1], points[:, 0], points[:, -1]], axis=1)


def _box_faces(snapshot: Snapshot) -> tuple[Array, Indices, list[str]]:
    if len(snapshot.axes) < 2:
        raise ResultError(f"{snapshot.path} is one-dimensional, and has no mesh to draw")
    x, y = (np.linspace(axis.lower, axis.upper, axis.blocks + 1) for axis in snapshot.axes)
    corners = np.lib.stride_tricks.sliding_window_view(np.stack(np.meshgrid(x, y)), (1, 2, 2))[:, :, :, 0]
    sides = np.full((len(y) - 1, len(x) - 1, 4), -1)
    sides[:, 0, 0], sides[:, -1, 1], sides[0, :, 2], sides[-1, :, 3] = range(4)
    points = np.moveaxis(corners, 0, -1).reshape(-1, 2, 2, 2)
    return _faces(points), sides.reshape(-1, 4), ["x_min", "x_max", "y_min", "y_max"]


def _block_faces(snapshot: Snapshot) -> tuple[Array, Indices, list[str]]:
    path = snapshot.path.with_name("mesh.h5")
    try:
        with h5py.File(path, "r") as file:
            sides, names = file["sides"][:], file.attrs["side_names"].decode().split("\n")
    except (OSError, KeyError) as error:
        raise ResultError(f"{path} cannot be read: {error}") from error
    blocks = snapshot.blocks
    if len(sides) != len(blocks.points):
        raise ResultError(f"{path} is not the mesh of {snapshot.path}")
    points = np.moveaxis(blocks.resample(np.moveaxis(blocks.points, -1, 0), 9), 0, -1)
    return _faces(points), sides, names


def _middle_of(snapshot: Snapshot) -> View:
    box = snapshot.blocks.box
    lon, lat = (30, 30) if box is None else np.degrees(box.mean(axis=1))
    return float(lon), float(lat)


def plot_mesh(snapshot: Snapshot, view: View | None = None) -> Figure:
    """The edges of the blocks, with each named side in a colour of its own."""
    faces, sides, names = _box_faces(snapshot) if snapshot.is_box else _block_faces(snapshot)
    figure, (axes,) = panels(1, (8.0, 5.5))
    if faces.shape[-1] == 3:
        seen = faces / np.linalg.norm(faces, axis=-1, keepdims=True) @ _frame(view or _middle_of(snapshot)).T
        faces = np.where(seen[..., 2:] >= 0, seen[..., :2], np.nan)
        _outline_globe(axes)
    else:
        axes.set(xlabel="x", ylabel="y", aspect="equal")
    axes.add_collection(LineCollection(np.concatenate(list(faces)), colors="0.55", linewidths=0.4))
    for side in np.unique(sides[sides >= 0]):
        kind = snapshot.case["boundary"][names[side]]
        kind = "parts" if isinstance(kind, list) else (kind if isinstance(kind, str) else kind["kind"])
        label = plain(f"{names[side]}: {kind}")
        axes.add_collection(
            LineCollection(faces[sides == side], colors=f"C{side}", linewidths=2, label=label)
        )
    axes.autoscale_view()
    if (sides >= 0).any():
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize="small")
    axes.set_title(f"{len(sides)} blocks", fontsize="medium")
    return figure
