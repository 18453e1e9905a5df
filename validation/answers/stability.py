"""Linear stability of a stratified fluid at rest."""

import numpy as np

from . import Array


def rayleigh_taylor_rate(heights: Array, density: Array, wavenumber: float) -> float:
    """The fastest growth between two walls, under a gravity of 1, with the fluid incompressible and inviscid.

    It is the largest σ of σ² [k²ρw − (ρw′)′] = k²ρ′w (Chandrasekhar 1961, chapter X), by central differences.
    """
    gap = heights[1] - heights[0]
    between = (density[1:] + density[:-1]) / (2 * gap**2)
    inertia = np.diag(wavenumber**2 * density[1:-1] + between[1:] + between[:-1])
    inertia -= np.diag(between[1:-1], 1) + np.diag(between[1:-1], -1)
    buoyancy = np.diag(wavenumber**2 * np.gradient(density, gap)[1:-1])
    return float(np.sqrt(np.linalg.eigvals(np.linalg.solve(inertia, buoyancy)).real.max()))
