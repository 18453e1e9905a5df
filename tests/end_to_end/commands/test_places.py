"""Inflows at a point, and the discharge through a section."""

import numpy as np
import pytest
from run_files import settings
from terrain_files import FD, columns, last_fields

POND = """
equation = { name = "shallow-water", topography = "0.01 * x" }
mesh = { x = [0, 100], y = [0, 60], blocks = [5, 3] }
scheme.limiter = "positivity"
initial.depth = 0
inflows.creek = { at = [31, 22], radius = 9, total = "2 + t / 10" }
boundary = { x_min = "wall", x_max = "wall", y_min = "wall", y_max = "wall" }
time.end = 20
"""
# A river runs down a slope, around a house that it does not cover.
STREET = """
equation.name = "shallow-water"
equation.topography = "-0.01 * x + 3 * (hypot(x - 50, y - 9) < 6)"
equation.manning = 0.04
mesh = { x = [0, 100], y = [0, 24], blocks = [8, 2] }
scheme.limiter = "shock"
initial.depth = 0
inflows.creek = { at = [10, 12], radius = 5, total = 6 }
sections = { straight = [[48, 0], [48, 24]], back = [[70, 30], [41, 13], [55, -8]] }
boundary = { x_min = "wall", x_max = "outflow", y_min = "wall", y_max = "wall" }
time.end = 900
output.gauges_every = 300
"""
BENT = settings("mesh.map=['box.x + 3 * sin(box.y / 8)', 'box.y']")
families = pytest.mark.parametrize("family", [[], FD], ids=["dg", "upwind"])


def run(billow, text, *more, **options):
    (billow.folder / "case.toml").write_text(text)
    billow("run", "case.toml", "--output", "out", "--overwrite", *more, **options)
    return billow.folder / "out"


@families
@pytest.mark.parametrize(
    "change", [[], BENT, settings("inflows.creek.radius=0.01")], ids=["box", "bent", "tiny"]
)
def test_an_inflow_adds_exactly_its_total(billow, family, change):
    found = columns(run(billow, POND, *family, *change) / "diagnostics.csv")
    volume = 2 * found["time"] + found["time"] ** 2 / 20
    assert found["mass"] == pytest.approx(volume, rel=1e-12) and found["added_mass"] == pytest.approx(volume)


def test_an_inflow_pours_only_into_its_disc(billow):
    fields = last_fields(run(billow, POND, *settings("time.end=1e-6")))
    distance = np.hypot(fields["x"] - 31, fields["y"] - 22)
    assert (fields["depth"] > 1e-12).tolist() == (distance < 9).tolist()
    assert np.ptp(fields["depth"][distance < 0.75 * 9]) < 1e-3 * fields["depth"].max()


@pytest.mark.parametrize(
    ("case", "at"),
    [("ritter", "[0.3]"), ("williamson-2", "['100*degree', '-40*degree']")],
    ids=["line", "sphere"],
)
def test_an_inflow_is_exact_on_a_line_and_on_a_sphere(billow, tmp_path, case, at):
    flow = 1e-3 if case == "ritter" else 1e9
    end = 0.1 if case == "ritter" else 600
    changes = settings(f"inflows.a={{at={at}, total={flow}}}", f"time.end={end}", "mesh.blocks=4")
    billow("run", case, "--output", "out", *changes)
    assert columns(tmp_path / "out/diagnostics.csv")["added_mass"][-1] == pytest.approx(flow * end, rel=1e-12)


def test_an_inflow_brings_its_tracers_and_a_pump_takes_them_along(billow):
    changes = settings(
        "equation.tracers=['salt']", "inflows.creek.salt=3", "inflows.pump={at=[22, 22], total=-0.2}"
    )
    out = run(billow, POND, *changes)
    fields, found = last_fields(out), columns(out / "diagnostics.csv")
    assert fields["salt"][fields["depth"] > 1e-6] == pytest.approx(3, rel=1e-9)
    assert 56 <= found["mass"][-1] < 59  # The pump has nothing to take until the water comes.


@families
def test_inflows_and_sections_have_the_same_bits_on_any_ranks_and_across_a_restart(billow, family):
    short = [*family, *settings("time.end=60", "output.every=30", "output.gauges_every=10")]
    out = run(billow, STREET, *short)
    billow("run", "case.toml", *short, "--output", "two", "--restart", out / "snapshot_00001.h5", ranks=3)
    assert (billow.folder / "two/snapshot_00002.h5").read_bytes() == (out / "snapshot_00002.h5").read_bytes()
    assert (billow.folder / "two/gauges.csv").read_text().split()[-1] == (
        out / "gauges.csv"
    ).read_text().split()[-1]


@families
@pytest.mark.parametrize("mesh", [[], BENT], ids=["box", "bent"])
def test_in_a_steady_river_every_section_passes_the_inflow(billow, family, mesh):
    found = columns(run(billow, STREET, *family, *mesh) / "gauges.csv")
    assert [found["straight.discharge"][-1], -found["back.discharge"][-1]] == pytest.approx([6, 6], rel=0.01)


def test_a_section_changes_no_bit_of_the_flow(billow):
    short = settings("time.end=60", "gauges.a=[5, 5]")
    with_sections = columns(run(billow, STREET, *short) / "diagnostics.csv")
    without = columns(run(billow, STREET.replace("sections =", "# "), *short) / "diagnostics.csv")
    assert all(with_sections[name].tolist() == without[name].tolist() for name in ("energy", "limited_share"))


@pytest.mark.parametrize(("limiter", "tolerance"), [("none", 1e-5), ("positivity", 2e-3)])
def test_a_section_on_a_sphere_passes_the_zonal_flow(billow, tmp_path, limiter, tolerance):
    flow = [
        "initial.depth=1000",
        "initial.velocity_east=10 * cos(lat)",
        "initial.velocity_north=0",
        "mesh.sphere=6e6",
    ]
    changes = settings(*flow, "sections.a=[[0.7, -0.2], [0.9, 1]]", "time.end=0", f"scheme.limiter={limiter}")
    billow("run", "williamson-2", "--output", "out", *changes)
    exact = 1000 * 10 * 6e6 * (np.sin(1) + np.sin(0.2))
    assert columns(tmp_path / "out/gauges.csv")["a.discharge"][0] == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize(
    ("case", "change", "message"),
    [
        ("thacker", "inflows.a={at=[9, 9], total=1}", "inflows.a: (9, 9) is not on the mesh"),
        ("thacker", "inflows.a={at=[0, 0], total='x'}", "which depends on place"),
        ("thacker", "inflows.a={at=[0, 0]}", "inflows.a.total: missing"),
        ("thacker", "inflows.a={at=[0, 0], total=1, raduis=2}", "radius"),
        ("sedov", "inflows.a={at=[0, 0], total=1}", "is for water, not for euler"),
        ("thacker", "sections.a=[[9, 9], [9, 8]]", "no part of it is on the mesh"),
        ("thacker", "sections.a=[0, 1]", "expected two or more points"),
        ("thacker", "sections.a=[[0, 1], [0, 1]]", "the same point twice"),
        ("ritter", "sections.a=[[0], [1]]", "needs a 2D case"),
    ],
)
def test_what_cannot_be_is_refused(billow, case, change, message):
    assert message in billow("check", case, *settings(change), status=2).stderr
