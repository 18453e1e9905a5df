"""gauges.csv and the extremes: their values, and their rows across kills."""

import signal
import time

import numpy as np
import pytest
from run_files import assert_same_results, settings
from terrain_files import FD, columns, last_fields

BENT = settings("mesh.map=['box.x + 0.1*sin(pi*box.y)', 'box.y + 0.1*sin(pi*box.x)']")


@pytest.mark.parametrize(("how", "order"), [([], 4), (FD, 5), (BENT, 4)], ids=["dg", "fd", "bent"])
def test_gauges_converge_at_the_order_of_the_scheme(billow, tmp_path, how, order):
    points = np.random.default_rng(2).uniform(-0.85, 0.85, (60, 2))
    gauges = settings(*(f"gauges.g{k}=[{x}, {y}]" for k, (x, y) in enumerate(points)))
    errors = []
    for blocks in (6, 12):
        changes = settings("time.end=0", "initial.pressure=3 + sin(2*x + 3*y)", f"mesh.blocks={blocks}")
        billow("run", "kelvin-helmholtz", *how, *gauges, *changes, "--output", blocks)
        table = columns(tmp_path / f"{blocks}/gauges.csv")
        found = np.array([table[f"g{k}.pressure"][0] for k in range(len(points))])
        errors.append(np.abs(found - 3 - np.sin(points @ [2, 3])).mean())
    assert np.log2(errors[0] / errors[1]) > order - 0.5


def test_gauges_on_a_sphere_even_at_its_pole(billow, tmp_path):
    flow = settings(
        "initial.velocity_east=sin(lat)*cos(lon)", "initial.velocity_north=-sin(lon)", "time.end=0"
    )
    places = settings(
        "gauges.pole=[1, 'pi/2']", "gauges.corner=['pi/4', 'atan(sqrt(0.5))']", "gauges.west=[-3, -0.5]"
    )
    billow("run", "williamson-2", *flow, *places, "--set", "mesh.blocks=8", "--output", "run", ranks=3)
    table = columns(tmp_path / "run/gauges.csv")
    for name, (lon, lat) in {
        "pole": (1, np.pi / 2),
        "corner": (np.pi / 4, np.arctan(0.5**0.5)),
        "west": (-3, -0.5),
    }.items():
        assert table[f"{name}.velocity_east"][0] == pytest.approx(np.sin(lat) * np.cos(lon), abs=1e-5)
        assert table[f"{name}.velocity_north"][0] == pytest.approx(-np.sin(lon), abs=1e-5)


def test_a_gauge_at_a_shore_reads_the_lake_or_the_land(billow, tmp_path):
    lake = settings("equation.topography=x - 0.3", "initial.level=0", "time.end=0.01", "mesh.blocks=4")
    billow(
        "run", "thacker", *lake, *settings("gauges.wet=[0.29, 0]", "gauges.dry=[0.31, 0]"), "--output", "run"
    )
    table = columns(tmp_path / "run/gauges.csv")
    assert list(table)[:5] == ["time", "wet.depth", "wet.level", "wet.velocity_x", "wet.velocity_y"]
    found = [table[name][0] for name in ("wet.depth", "wet.level", "dry.depth", "dry.level")]
    assert found == pytest.approx([0.01, 0, 0, 0.01], abs=1e-12)


@pytest.mark.parametrize("film", [0, 0.003])
def test_a_gauge_beside_a_wall_reads_the_water_or_the_roof(billow, tmp_path, film):
    street = settings("equation.topography=x > 0.5 ? 4 : 0", f"initial.depth=x > 0.5 ? {film} : 1")
    street += settings("mesh.blocks=1", "time.end=0", "gauges.street=[0.49, 0]", "gauges.roof=[0.51, 0]")
    billow("run", "thacker", *street, "--output", "run")
    table = columns(tmp_path / "run/gauges.csv")
    assert [table["street.depth"][0], table["street.level"][0]] == pytest.approx([1, 1], abs=1e-12)
    assert 4 <= table["roof.level"][0] <= 4 + film


def test_a_gauge_ahead_of_water_that_runs_downhill_is_no_deeper_than_that(billow, tmp_path):
    sheet = settings(
        "equation.topography=-x", "initial.depth=x < 0 ? 0.01 : 0", "mesh.blocks=1", "time.end=0"
    )
    billow("run", "thacker", *sheet, "--set", "gauges.hill=[0.5, 0]", "--output", "run")
    table = columns(tmp_path / "run/gauges.csv")
    assert 0 <= table["hill.depth"][0] <= 0.01
    assert table["hill.level"][0] == pytest.approx(table["hill.depth"][0] - 0.5)


@pytest.mark.parametrize(
    ("case", "change", "message"),
    [
        ("thacker", "gauges.far=[3, 0]", "gauges.far: (3, 0) is not on the mesh"),
        ("forward-step", "gauges.rock=[2, 0.1]", "gauges.rock: (2, 0.1) is not on the mesh"),
        ("thacker", "gauges.one=1", "expected [x, y]"),
        ("williamson-2", "gauges.tokyo=[139.7, 35.7]", "in radians"),
        ("sod", "output.extremes=true", "does not apply to euler"),
        ("thacker", "equation.manning=-1", "of at least 0"),
        ("thacker", "equation.manning=x", "not negative"),
    ],
)
def test_what_cannot_be_is_refused(billow, case, change, message):
    assert message in billow("check", case, "--set", change, status=2).stderr


@pytest.mark.parametrize("every", [0, 0.01])
def test_a_kill_loses_and_repeats_no_row_and_no_extreme(billow, tmp_path, every):
    case = [
        "thacker",
        *settings("mesh.blocks=12", "gauges.a=[0, 1]", "gauges.b=[-1.2, 0.1]", "output.every=1"),
    ]
    case += settings(
        "output.extremes=true", f"output.gauges_every={every}", "output.restart_minutes=0.001", "time.end=3"
    )
    billow("run", *case, "--output", "whole")
    process = billow.start("run", *case, "--output", "parts")
    while not (tmp_path / "parts/snapshot_00001.h5").exists() and process.poll() is None:
        time.sleep(0.002)
    process.send_signal(signal.SIGKILL)
    billow.wait(process, None)
    with (tmp_path / "parts/gauges.csv").open("a") as table:
        table.write("2.5,0.1")
    (tmp_path / "parts/summary.json").unlink(missing_ok=True)
    billow("run", *case, "--output", "parts", "--restart", "latest", ranks=2)
    assert_same_results(tmp_path / "parts", tmp_path / "whole")
    times = columns(tmp_path / "whole/gauges.csv")["time"]
    steps = columns(tmp_path / "whole/diagnostics.csv")["step"][-1]
    assert list(times) == list(np.arange(301) / 100) if every else len(times) == steps + 1


def test_the_extremes_are_those_of_thackers_lens(billow, tmp_path):
    changes = settings("mesh.blocks=48", "output.extremes=true", "output.wet_depth=0.01")
    billow("run", "thacker", *changes, "--output", "run")
    fields = last_fields(tmp_path / "run")
    radius, omega = np.hypot(fields["x"], fields["y"]), (0.2 * 9.81) ** 0.5
    greatest = np.maximum(0, 0.1 * (1 - (radius - 0.5) ** 2))
    off = np.abs(fields["max_depth"] - greatest)
    assert off[radius < 1].max() < 2e-3 and off.max() < 0.3 * 0.447 / 12  # The bed's rise between nodes.
    levels = np.where(fields["max_depth"] > 0.01, fields["max_depth"] + fields["topography"], np.nan)
    assert fields["max_level"] == pytest.approx(levels, nan_ok=True)
    assert np.median(fields["max_speed"][radius < 0.3]) == pytest.approx(omega / 2, rel=0.02)
    assert (
        np.isnan(fields["arrival_time"][radius > 1.55]).all()
        and not fields["arrival_time"][radius < 0.4].any()
    )
    # The lens is 0.01 deep at √0.9 from its centre, which is at 0.5 (cos ωt, sin ωt).
    west = (np.abs(fields["y"]) < 1e-9) & (fields["x"] < -0.6) & (fields["x"] > -1.3)
    turned = np.arccos((0.9 - 0.25 - radius[west] ** 2) / radius[west])
    assert fields["arrival_time"][west] == pytest.approx(turned / omega, abs=0.04)


def test_at_sea_a_flood_arrives_when_the_level_has_moved_and_dry_land_has_no_level(billow, tmp_path):
    dam = settings("output.extremes=true", "output.arrival_rise=0.3", "output.every=0.5", "time.end=1")
    billow("run", "ritter", *dam, "--output", "out")
    billow("run", "ritter", *dam, "--output", "two", "--restart", "out/snapshot_00001.h5")
    assert (tmp_path / "two/snapshot_00002.h5").read_bytes() == (
        tmp_path / "out/snapshot_00002.h5"
    ).read_bytes()
    fields = {name: values.ravel() for name, values in last_fields(tmp_path / "out").items()}
    # In Ritter's fan the depth has fallen to 0.7 where x/t = 2 − 3√0.7.
    x, speed = fields["x"], 2 - 3 * np.sqrt(0.7)
    reached = (x < -0.2) & (x > 0.9 * speed)
    assert fields["arrival_time"][reached] == pytest.approx(x[reached] / speed, abs=0.03)
    assert np.isnan(fields["arrival_time"][x < 1.1 * speed]).all()
    assert np.isnan(fields["max_level"][x > 2]).all() and fields["max_level"][x < -0.2] == pytest.approx(
        1, abs=0.02
    )
