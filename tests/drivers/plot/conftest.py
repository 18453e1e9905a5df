import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def solve(tmp_path_factory):
    """Runs `billow COMMAND CASE` with the given settings, and returns its output folder."""

    def call(case, *settings, command=("run",)):
        folder = tmp_path_factory.mktemp(os.path.basename(case))
        overrides = [part for setting in settings for part in ("--set", setting)]
        arguments = [os.environ["BILLOW"], command[0], case, *command[1:], *overrides]
        subprocess.run([*arguments, "--quiet", "--output", folder], check=True)
        return folder

    return call


@pytest.fixture(scope="session")
def plane(solve):
    """A short 2D run on oblong cells, whose initial data are known in closed form."""
    return solve(
        "kelvin-helmholtz",
        r"title=Costs $5 or $\frac",
        "mesh.y=[0, 4]",
        "mesh.blocks=[6, 10]",
        "operator.order=6",
        "initial.density=4",
        "initial.velocity_x=0.3*sin(3*pi*y)",
        "initial.velocity_y=0.1*cos(pi*x)",
        "initial.pressure=5 + x^6 + (y/4)^5",
        "time.end=0.02",
        "output.every=0.01",
    )


@pytest.fixture(scope="session")
def line(solve):
    return solve("sod", "mesh.blocks=8", "time.end=0.2", "time.cfl=0.5", "output.every=0.1")
