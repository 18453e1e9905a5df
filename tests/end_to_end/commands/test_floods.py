"""Friction, rain and run-up, against exact answers."""

import numpy as np
import pytest
from run_files import settings
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq
from scipy.special import j0, j1
from terrain_files import FD, columns, last_fields, write_harbour

families = pytest.mark.parametrize("family", [[], FD], ids=["dg", "fd"])


def steady(billow, tmp_path, *arguments):
    billow("run", *arguments, "--output", "run", "--overwrite")
    return last_fields(tmp_path / "run"), columns(tmp_path / "run/diagnostics.csv")


@families
@pytest.mark.parametrize("limiter", ["none", "positivity"])
def test_a_uniform_channel_finds_its_normal_depth(billow, tmp_path, family, limiter):
    normal = (0.033 * 2 / 0.004**0.5) ** 0.6
    channel = settings(
        "equation.topography=-0.004*x", f"define.h={normal}", f"scheme.limiter={limiter}", "mesh.blocks=8"
    )
    fields, _ = steady(billow, tmp_path, "macdonald", *channel, *family, "--set", "time.cfl=0.5")
    assert fields["depth"] == pytest.approx(normal, rel=1e-7)


@families
@pytest.mark.parametrize("limiter", ["none", "positivity"])
@pytest.mark.parametrize("slope", [0.004, 0.002])
def test_a_river_leaves_at_the_normal_depth_of_the_slope_beyond(billow, tmp_path, family, limiter, slope):
    channel = settings("equation.topography=-0.004*x", "define.h=1.3", f"scheme.limiter={limiter}")
    channel += settings(f"boundary.x_max={{kind='normal', slope={slope}}}", "mesh.blocks=32", "time.cfl=0.5")
    fields, _ = steady(billow, tmp_path, "macdonald", *channel, *family)
    normal = (0.033 * 2 / np.sqrt([0.004, slope])) ** 0.6
    assert fields["depth"].flat[0] == pytest.approx(normal[0], rel=1e-6)
    assert fields["depth"].flat[-1] == pytest.approx(normal[1], rel=1e-6 if slope == 0.004 else 1e-3)


def test_a_steep_river_is_not_held_back_by_its_outlet(billow, tmp_path):
    normal = (0.033 * 2 / 0.02**0.5) ** 0.6
    channel = settings("equation.topography=-0.02*x", f"define.h={normal}", "mesh.blocks=32", "time.cfl=0.5")
    channel += settings(
        "boundary.x_min={depth='h', velocity_x='2/h'}", "boundary.x_max={kind='normal', slope=0.5}"
    )
    fields, _ = steady(billow, tmp_path, "macdonald", *channel, "--set", "time.end=1500")
    assert fields["depth"] == pytest.approx(normal, rel=1e-7)


@pytest.mark.parametrize("kind", ["state", "outflow"])
def test_a_level_stands_for_the_depth_beyond_a_side(billow, tmp_path, kind):
    case = ["thacker", *settings("mesh.blocks=6", "time.end=0.2", "mesh.x=[0, 2]")]
    found = []
    for value in ("level='0.05*t'", "depth='max(0, 0.05*t - topography)'"):
        found.append(
            steady(billow, tmp_path, *case, "--set", f"boundary.x_min={{kind='{kind}', {value}}}")[0]
        )
    assert np.array_equal(found[0]["depth"], found[1]["depth"])
    assert not np.array_equal(found[0]["depth"], steady(billow, tmp_path, *case)[0]["depth"])


@pytest.mark.parametrize(
    ("case", "side", "message"),
    [
        ("thacker", "{kind='normal', slope=0.01}", 'the kind "normal" needs equation.manning above 0'),
        ("macdonald", "{kind='normal'}", "needs the slope"),
        ("macdonald", "{kind='normal', slope=-0.01}", "slope"),
        ("thacker", "{level=1, depth=1}", "give either this or depth"),
        ("sod", "{level=1, density=1, pressure=1}", "level"),
    ],
)
def test_a_side_that_cannot_be_is_refused(billow, case, side, message):
    assert message in billow("check", case, "--set", f"boundary.x_max={side}", status=2).stderr


def test_a_tracer_may_be_called_slope(billow):
    billow("check", "thacker", *settings("equation.tracers=['slope']", "initial.slope=x", "exact.slope=x"))


@pytest.mark.parametrize("limiter", ["none", "positivity"])
@pytest.mark.parametrize("depth", [1e-3, 1e-12, 1e-50])
def test_friction_stops_the_thinnest_film_and_never_turns_it(billow, tmp_path, limiter, depth):
    film = settings(
        "equation.topography=0", f"initial.depth={depth}", "initial.velocity_x=1", "mesh.blocks=2"
    )
    film += settings(
        "boundary={}",
        f"scheme.limiter={limiter}",
        "time.dt=10",
        "time.end=2000",
        "output.diagnostics_every=1",
    )
    _, history = steady(billow, tmp_path, "macdonald", *film)
    speeds = history["max_velocity_x"]
    assert (np.diff(speeds) < 1e-60).all() and 0 <= speeds[-1] < 1e-4


@families
def test_macdonalds_channel_converges(billow, tmp_path, family):
    errors = []
    for blocks in (10, 20):
        _, history = steady(
            billow, tmp_path, "macdonald", *family, *settings(f"mesh.blocks={blocks}", "time.cfl=1")
        )
        errors.append(history["l2_error_depth"][-1])
    assert errors[1] < errors[0] / 2**2.7


@families
def test_macdonalds_jump_stands_where_it_should(billow, tmp_path, family):
    fields, history = steady(
        billow, tmp_path, "macdonald-jump", *family, *settings("mesh.blocks=25", "time.end=2000")
    )
    assert fields["x"][np.diff(fields["depth"]).argmax()] == pytest.approx(610, abs=15)
    assert history["l2_error_depth"][-1] / 1000**0.5 < 0.015
    assert history["mass"] + history["outflow_x_min"] + history["outflow_x_max"] == pytest.approx(0, abs=1e-9)


def test_macdonalds_supercritical_channel_on_a_bed_from_a_file(billow, tmp_path):
    x = np.linspace(0, 1000, 20001)
    depth = (4 / 9.81) ** (1 / 3) * (1 - 0.2 * np.exp(-36 * (x / 1000 - 0.5) ** 2))
    loss = cumulative_trapezoid((0.04 * 2.5) ** 2 / depth ** (10 / 3), x, initial=0)
    np.savetxt(tmp_path / "bed.txt", np.c_[x, -depth - 2.5**2 / (2 * 9.81 * depth**2) - loss])
    river = settings(
        "data.bed=bed.txt", "equation.topography=bed(x)", "equation.manning=0.04", "time.end=1000"
    )
    river += settings(
        f"boundary.x_min={{depth={depth[0]}, velocity_x={2.5 / depth[0]}}}", "boundary.x_max=copy"
    )
    fields, _ = steady(
        billow, tmp_path, "macdonald", *river, *settings("initial.depth=0.7", "initial.velocity_x=3.5")
    )
    assert fields["depth"] == pytest.approx(np.interp(fields["x"], x, depth), abs=1e-4)


@families
def test_the_hydrograph_of_a_storm(billow, tmp_path, family):
    (tmp_path / "storm.csv").write_text("minutes,mm/h\n0,100\n8,0\n20,0\n")
    storm = settings(
        "data.storm={file='storm.csv', between='steps'}", "source.mass=storm(t/60) / 3.6e6", "time.end=900"
    )
    _, history = steady(billow, tmp_path, "rain-on-a-plane", *storm, *family, "--set", "mesh.blocks=25")
    rain, conveyance = 100 / 3.6e6, 0.05**0.5 / 0.03

    def discharge(t):
        """Of the kinematic wave at x = 99. After the storm, each depth travels on at its own speed."""
        if t <= 480:
            return min(conveyance * (rain * t) ** (5 / 3), rain * 99)
        return brentq(lambda q: q / rain + 5 / 3 * conveyance**0.6 * q**0.4 * (t - 480) - 99, 0, 1)

    table = columns(tmp_path / "run/gauges.csv")
    errors = table["foot.depth"] * table["foot.velocity_x"] - [discharge(t) for t in table["time"]]
    assert np.abs(errors).mean() < 0.01 * rain * 99
    assert history["mass"][-1] + history["outflow_x_max"][-1] == pytest.approx(rain * 480 * 100, rel=1e-5)


@families
def test_a_solitary_wave_runs_up_as_synolakis_found(billow, tmp_path, family):
    mesh = settings(f"mesh.blocks={450 if family else 800}", "time.cfl=2")
    fields, _ = steady(billow, tmp_path, "synolakis", *family, *mesh)
    run, height = 19.85, 0.0185
    sharpness = (0.75 * height) ** 0.5
    k = np.linspace(1e-6, 2, 4000)
    crest = run + np.arccosh(20**0.5) / sharpness
    spectrum = 2 / 3 * k / np.sinh(np.pi * k / (2 * sharpness)) / (j0(2 * k * run) - 1j * j1(2 * k * run))

    def level(x, times):
        """By linear theory, whose highest level at x = 0 is the run-up of the nonlinear one."""
        waves = spectrum * j0(2 * k * (x * run) ** 0.5) * np.exp(1j * k * (crest - run - times[:, None]))
        return 4 * np.trapz(waves, k).real

    table = columns(tmp_path / "run/gauges.csv")
    assert fields["max_level"][fields["max_depth"] > 1e-4].max() == pytest.approx(
        level(0, table["time"]).max(), rel=0.04
    )
    assert np.abs(table["beach.level"] - level(9.95, table["time"])).mean() < 0.05 * height


@families
def test_over_real_terrain_a_lake_rests_and_a_tide_keeps_its_mass(billow, tmp_path, family):
    write_harbour(tmp_path)
    if "GDAL:none" in billow("info").stdout.replace(" ", ""):
        pytest.skip("this build has no GDAL")
    fields, _ = steady(billow, tmp_path, "harbour.toml", *family, "--set", "boundary.x_min=wall")
    assert np.abs(fields["depth"] * fields["velocity_x"]).max() < 1e-13
    assert fields["max_depth"] == pytest.approx(np.maximum(0, -fields["topography"]), abs=1e-13)
    _, history = steady(billow, tmp_path, "harbour.toml", *family)
    assert history["mass"] + history["outflow_x_min"] == pytest.approx(history["mass"][0], rel=1e-14)
    assert history["mass"].max() > 1.2 * history["mass"][0]


@families
def test_passing_over_dry_land_changes_no_bit(billow, tmp_path, family):
    """With a tracer no block is passed over. The rain wets a hill that no water reaches."""
    bowl = [
        "thacker",
        *family,
        *settings("mesh.x=[-2, 7]", "mesh.blocks=[18, 6]", "equation.manning=0.02", "time.end=0.3"),
    ]
    bowl += settings("source.mass=t > 0.1 && abs(x - 6) < 0.2 ? 0.01 : -0.001")
    skipped, _ = steady(billow, tmp_path, *bowl)
    whole, _ = steady(billow, tmp_path, *bowl, *settings("equation.tracers=['dye']", "exact.dye=0"))
    assert (
        skipped["depth"][skipped["x"] > 5].max() > 0
        and not skipped["depth"][abs(skipped["x"] - 3.5) < 1].any()
    )
    assert all(np.array_equal(skipped[name], whole[name]) for name in skipped)


def test_an_equilibrium_holds_against_friction_on_a_sphere(billow, tmp_path):
    jet = settings("equation.manning=0.3 + 0.1*sin(lat)", "mesh.blocks=2", "time.end=20000", "time.cfl=0.5")
    slowed = steady(billow, tmp_path, "williamson-2", *jet)[1]["kinetic_energy"]
    assert slowed[-1] < 0.5 * slowed[0]
    jet += settings("equilibrium.depth=initial.depth", "equilibrium.velocity_east=initial.velocity_east")
    jet += settings("equilibrium.velocity_north=initial.velocity_north")
    for limiter in ("none", "positivity"):
        held = steady(billow, tmp_path, "williamson-2", *jet, "--set", f"scheme.limiter={limiter}")[1][
            "kinetic_energy"
        ]
        assert held[-1] == pytest.approx(held[0], rel=1e-12)
