"""A restart says what has changed, and never passes off old results as those of a new case."""

import json
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

LAKE = """
[define]
hump = 0.1
rain = 0.01
[equation]
name = "shallow-water"
[mesh]
x = [0, 1]
blocks = 4
[initial]
depth = "1 + hump*sin(2*pi*x)"
[source]
mass = "rain"
[gauges]
pier = 0.3
[time]
end = 0.02
dt = 0.005
"""
# The depth is 1e-4 t everywhere.
RAIN = """
[equation]
name = "shallow-water"
[mesh]
x = [0, 100]
blocks = 4
[scheme]
limiter = "positivity"
[initial]
depth = 0
[source]
mass = 1e-4
[time]
end = 200
[output]
every = 100
extremes = true
wet_depth = 0.015
"""


def settings(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


@pytest.fixture
def go_on(billow, tmp_path):
    (tmp_path / "lake.toml").write_text(LAKE)
    return lambda *more, **options: billow(
        "run", "lake.toml", "--output", "run", "--restart", "latest", *more, **options
    )


def test_a_finished_run_refuses_what_could_have_no_effect(go_on, tmp_path):
    go_on()
    before = {path: path.read_bytes() for path in (tmp_path / "run").iterdir()}
    for change, named in {
        "initial.velocity_x=0.1": "initial",
        "define.hump=0.2": "initial",
        "define.rain=0.02": "[source]",
        "equation.kinematic_viscosity=0.001": "equation.kinematic_viscosity",
        "time.dt=0.001": "time.dt",
        "output.every=0.01": "output.every",
        "gauges.buoy=0.7": "gauges.buoy",
    }.items():
        assert named in go_on("--set", change, status=2).stderr
    go_on(*settings("title=Lake", "initial.depth=sin(2*pi*x)/10 + 1", "source.mass=0.01"))
    assert {path: path.read_bytes() for path in (tmp_path / "run").iterdir()} == before


def test_an_unfinished_run_takes_no_other_initial_data(billow, go_on, tmp_path):
    go_on("--wall-time", "0s", status=75)
    corner = settings("initial.velocity_x=x > 0.9 ? 0.1 : 0")
    assert "other initial data" in go_on(*corner, status=2, ranks=2).stderr
    billow("run", "lake.toml", "--output", "new", "--restart", "run/restart_000000001.h5", *corner)
    (warning,) = json.loads((tmp_path / "new/summary.json").read_text())["warnings"]
    assert warning.startswith("initial: ")


def test_initial_data_from_a_file_are_compared_by_value(go_on, tmp_path):
    for name, top in (("a", 2), ("same", 2), ("other", 3)):
        (tmp_path / f"{name}.csv").write_text(f"0,1\n1,{top}\n" if name != "same" else "0,1\n0.5,1.5\n1,2\n")
    profile = [*settings("initial.depth=h(x)"), "--wall-time", "0s", "--set"]
    go_on(*profile, "data.h=a.csv", status=75)
    assert "other initial data" in go_on(*profile, "data.h=other.csv", status=2).stderr
    go_on(*profile, "data.h=same.csv", status=75)


def test_a_restart_names_the_keys_that_changed(go_on):
    go_on()
    result = go_on(*settings("time.end=0.03", "equation.kinematic_viscosity=0.001", "gauges.pier=0.4"))
    assert "changed settings: equation.kinematic_viscosity, gauges.pier and time.end\n" in result.stdout
    assert "gauges.pier has moved" in result.stderr


def test_a_study_notices_that_its_data_have_changed(billow, go_on, tmp_path):
    sweep = ["sweep", "lake.toml", *settings("data.q=q.csv", "source.mass=q(t)"), "--vary", "mesh.blocks=2,3"]
    (tmp_path / "q.csv").write_text("0,0\n1,1\n")
    billow(*sweep)
    assert "0 to run" in billow(*sweep).stdout
    (tmp_path / "q.csv").write_text("0,0\n1,2\n")
    assert "data.q has changed" in billow(*sweep, status=2).stderr


@pytest.mark.parametrize(("wet_depth", "arrival"), [(0.001, 100), (0.03, np.nan)])
def test_another_wet_depth_draws_a_warning_and_what_is_wet_has_arrived(billow, tmp_path, wet_depth, arrival):
    (tmp_path / "rain.toml").write_text(RAIN)
    billow("run", "rain.toml", "--output", "old")
    again = ["--restart", "old/snapshot_00001.h5", *settings(f"output.wet_depth={wet_depth}")]
    assert (
        "output.wet_depth was 0.015 up to t = 100"
        in billow("run", "rain.toml", "--output", "new", *again).stderr
    )
    with h5py.File(tmp_path / "new/snapshot_00002.h5") as file:
        assert file["max_depth"][:] == pytest.approx(0.02)
        assert file["arrival_time"][:] == pytest.approx(arrival, nan_ok=True)


@pytest.mark.parametrize("first", ["false", "true"])
def test_the_series_names_the_fields_that_each_snapshot_has(billow, tmp_path, first):
    (tmp_path / "rain.toml").write_text(RAIN)
    run = ["run", "rain.toml", "--output", "run", "--restart", "latest"]
    billow(*run, *settings("time.end=100", f"output.extremes={first}"))
    billow(*run, *settings(f"output.extremes={'true' if first == 'false' else 'false'}"))
    has_extremes = []
    for grid in ElementTree.parse(tmp_path / "run/solution.xdmf").iterfind(".//Grid/Grid"):
        names = {attribute.get("Name") for attribute in grid.iter("Attribute")}
        with h5py.File(tmp_path / "run" / grid.get("Name")) as file:
            assert names <= set(file)
        has_extremes.append("max_depth" in names)
    assert has_extremes == [first == "true", first == "true", first == "false"]
