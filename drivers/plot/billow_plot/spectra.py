"""Kinetic energy by wavenumber."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from .axis import Array
from .figures import add_legend, distinct_names, panels
from .results import ResultError, Snapshot


def energy_spectrum(snapshot: Snapshot) -> tuple[Array, Array]:
    """Wavenumbers k, in steps of Δk = 2π / (shortest side), and E(k).

    E is the power of √ρ u (√h u for shallow water, u for Burgers) in the shell round k, scaled so that
    Σ E Δk is the mean kinetic energy of the box.
    """
    if not snapshot.is_box:
        raise ResultError(f"a spectrum needs a plain box, and {snapshot.path} has another mesh")
    if any(kind != "periodic" for kind in snapshot.case.get("boundary", {}).values()):
        raise ResultError(f"a spectrum needs a periodic box, and {snapshot.path} has boundaries")
    # One point per distinct node: for finite differences, the nodes themselves.
    counts = [axis.blocks * (axis.block_nodes - 1) for axis in snapshot.axes]
    grids = list(zip(snapshot.axes, counts, strict=True))
    points = [np.linspace(axis.lower, axis.upper, count, endpoint=False) for axis, count in grids]

    velocities = [name for name in ("u", "velocity_x", "velocity_y") if name in snapshot.fields]
    weight = 1.0 if "u" in velocities else np.sqrt(snapshot.sample(snapshot.fields[0], *points).clip(0))
    power = sum(
        np.abs(np.fft.fftn(weight * snapshot.sample(name, *points), norm="forward")) ** 2 / 2
        for name in velocities
    )

    along = [2 * np.pi * np.fft.fftfreq(count, axis.length / count) for axis, count in grids]
    magnitude = np.sqrt(sum(k**2 for k in np.meshgrid(*along)))
    step = 2 * np.pi / min(axis.length for axis in snapshot.axes)
    energy = np.bincount(np.rint(magnitude / step).astype(int).ravel(), np.ravel(power)) / step
    return step * np.arange(len(energy), dtype=np.float64), energy


def plot_spectrum(snapshots: Sequence[Snapshot], labels: Sequence[str] | None = None) -> Figure:
    """The spectra overlaid, up to the last shell that the grid holds whole."""
    figure, (axes,) = panels(1, (6.0, 4.2))
    for snapshot in snapshots:
        wavenumbers, energy = energy_spectrum(snapshot)
        nyquist = min(np.pi * a.blocks * (a.block_nodes - 1) / a.length for a in snapshot.axes)
        shown = (wavenumbers > 0) & (wavenumbers <= nyquist)
        if not np.any(energy[shown] > 0):
            raise ResultError(f"{snapshot.path} has no kinetic energy at any wavenumber above zero")
        axes.loglog(wavenumbers[shown], energy[shown], linewidth=1.2)
    axes.set(xlabel="wavenumber k", ylabel="kinetic energy E(k)")
    # A coarse mesh spans so few decades that the minor ticks get labels, and as powers of ten those collide.
    axes.xaxis.set_major_formatter(LogFormatter())
    axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
    axes.grid(alpha=0.3)
    add_legend(axes, labels or distinct_names([snapshot.path for snapshot in snapshots]))
    return figure
