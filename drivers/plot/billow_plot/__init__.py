"""Reads and draws the output of the Billow solver.

run = billow_plot.Run("output/kelvin-helmholtz")
density = run.at(5.0)["density"]
billow_plot.plot_field([run.at(5.0)]).savefig("density.png")
"""

from .fields import Colours, animate, draw_field, plot_field
from .floods import plot_flood
from .gauges import plot_gauges, read_measured
from .histories import plot_history
from .rasters import write_geotiff
from .results import ResultError, Run, Snapshot
from .spectra import energy_spectrum, plot_spectrum
from .studies import plot_convergence, plot_dispersion, plot_scaling
from .surfaces import plot_mesh

__all__ = [
    "Colours",
    "ResultError",
    "Run",
    "Snapshot",
    "animate",
    "draw_field",
    "energy_spectrum",
    "plot_convergence",
    "plot_dispersion",
    "plot_field",
    "plot_flood",
    "plot_gauges",
    "plot_history",
    "plot_mesh",
    "plot_scaling",
    "plot_spectrum",
    "read_measured",
    "write_geotiff",
]
