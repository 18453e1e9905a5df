"""Each study runs what the effort allows, checks the results, and fills its part of the manual."""

from collections.abc import Callable

from ..report import Report
from ..runner import Runner
from . import (
    convergence,
    crash_times,
    floods,
    kelvin_helmholtz,
    lake,
    lecoanet,
    limiters,
    obstacles,
    rotating,
    shock_cases,
    shock_tubes,
    sphere,
    terrain,
    viscous,
)

STUDIES: dict[str, Callable[[Runner, Report], None]] = {
    "convergence": convergence.study,
    "crash-times": crash_times.study,
    "limits-of-dp": crash_times.limits_of_dp,
    "shock-tubes": shock_tubes.study,
    "lake-at-rest": lake.study,
    "kelvin-helmholtz": kelvin_helmholtz.operators,
    "atwood": kelvin_helmholtz.atwood_numbers,
    "merging-vortices": rotating.merging_vortices,
    "barotropic-shear": rotating.barotropic_shear,
    "limiters": limiters.study,
    "shock-cases": shock_cases.study,
    "williamson": sphere.williamson,
    "galewsky": sphere.galewsky,
    "obstacles": obstacles.study,
    "lecoanet": lecoanet.study,
    "viscous-orders": viscous.exact_solutions,
    "viscous-benchmarks": viscous.benchmarks,
    "tides": floods.tides,
    "monai": terrain.monai,
    "floods": floods.floods,
}
ON_REQUEST = {"monai", "floods"}  # These need data that do not come with Billow.
