"""Periodic boundaries that are only named, or that are rotated copies of each other."""

import math

import numpy as np
import pytest
from mesh_runs import FINITE_DIFFERENCES, INPUTS, gmsh, refusal, run, write_case, write_squares

# A flow that repeats in each of `sectors` sectors of a ring, and that crosses their edges.
FLOW = """
define.r = "sqrt(x^2 + y^2)"
define.wave = "sin(sectors*atan2(y, x) + 1)"
define.swirl = "0.5 + 0.1*wave"
define.outward = "0.2*wave*(r - 1)*(2 - r)"
initial.velocity_x = "outward*x - swirl*y"
initial.velocity_y = "outward*y + swirl*x"
time = { end = 0.1, dt = 0.002 }
"""
RING = """
mesh.x = [1, 2]
mesh.map = ["box.x*cos(box.y)", "box.x*sin(box.y)"]
boundary = { x_min = "wall", x_max = "wall" }
"""
WATER = {"equation.name": "shallow-water", "equation.gravity": 2, "initial.depth": "1 + 0.2*wave"}
GAS = {"equation.name": "euler", "initial.density": "1 + 0.2*wave", "initial.pressure": "1 + 0.1*r*wave"}
CARRYING = {
    "equation.kinematic_viscosity": 0.003,
    "equation.tracers": '["dye"]',
    "equation.tracer_diffusivity": 0.002,
    "initial.dye": "r*wave",
}
LIMITED = {"scheme.limiter": "shock"}
DRY_SHORE = LIMITED | {"initial.depth": "r < 1.6 ? 0.2 + 0.1*wave : 0", "time.end": 0.02}
WAYS = {
    "dg": {},
    "fd": FINITE_DIFFERENCES,
    "dg-carrying": CARRYING,
    "fd-carrying": FINITE_DIFFERENCES | CARRYING,
    "dg-limited": LIMITED | CARRYING,
    "fd-limited": FINITE_DIFFERENCES | LIMITED,
}
every_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
both_fluids = pytest.mark.parametrize("fluid", [WATER, GAS], ids=["water", "gas"])


def on_ring(billow, sectors, kept, settings, **options):
    """Runs `kept` of the ring's sectors. Its blocks are numbered sector by sector."""
    shape = {
        "define.sectors": sectors,
        "mesh.y": f'[0.3, "0.3 + 2*pi*{kept}/{sectors}"]',
        "mesh.blocks": f"[2, {2 * kept}]",
    }
    return run(billow, write_case(billow, FLOW + RING), shape | settings, **options)


def largest_difference(part, whole):
    """In any field, as a share of its size."""
    return max(
        np.abs(values - whole.last[name][: len(values)]).max() / max(np.abs(values).max(), 1)
        for name, values in part.last.items()
    )


def mass(fields):
    return (fields["weights"] * fields["depth" if "depth" in fields else "density"]).sum()


def test_a_quarter_of_a_ring_keeps_a_steady_swirl_as_the_whole_ring_does(billow):
    case, step = INPUTS / "periodic-sector.toml", {"time.dt": 0.004}
    part = run(billow, case, step)
    whole = run(billow, case, step | {"mesh.y": '[0, "2*pi"]', "mesh.blocks": "[3, 12]"})
    assert largest_difference(part, whole) < 1e-11
    assert part.last["vorticity"] == pytest.approx(1, abs=0.02)


@every_way
@pytest.mark.parametrize(("fluid", "sectors"), [(WATER, 5), (GAS, 4)], ids=["water", "gas"])
def test_a_sector_gives_what_the_whole_ring_gives(billow, way, fluid, sectors):
    part, whole = (on_ring(billow, sectors, kept, fluid | way) for kept in (1, sectors))
    assert largest_difference(part, whole) < 1e-10


def test_a_sector_with_dry_land_gives_what_the_whole_ring_gives(billow):
    part, whole = (on_ring(billow, 4, kept, WATER | DRY_SHORE) for kept in (1, 4))
    assert part.first["depth"].min() == 0
    assert part.last["depth"] == pytest.approx(whole.last["depth"][:4], abs=1e-12)


def test_a_shore_that_crosses_an_oblique_join_keeps_its_water(billow):
    result = on_ring(billow, 7, 1, WATER | DRY_SHORE)
    assert result.last["depth"].min() >= 0
    assert mass(result.last) == pytest.approx(mass(result.first), rel=1e-14)


@pytest.mark.parametrize("way", [{}, FINITE_DIFFERENCES, LIMITED], ids=["dg", "fd", "limited"])
def test_a_gas_in_any_sector_is_as_near_the_ring_as_the_rings_sectors_are_to_each_other(billow, way):
    """The gas's dissipation depends on the axes, so the sectors of a ring differ by the truncation error."""
    part, whole = (on_ring(billow, 7, kept, GAS | way) for kept in (1, 7))
    for name in ("density", "pressure"):
        sectors = whole.last[name].reshape(7, *part.last[name].shape)
        assert np.abs(part.last[name] - sectors[0]).max() < np.ptp(sectors, axis=0).max() < 0.01


@every_way
@both_fluids
def test_totals_are_kept_across_an_oblique_join_on_any_ranks(billow, way, fluid):
    one, three = (on_ring(billow, 7, 1, fluid | way, ranks=ranks) for ranks in (1, 3))
    assert one.diagnostics == three.diagnostics
    assert all(np.array_equal(values, three.last[name]) for name, values in one.last.items())

    # Without a limiter a gas advances roots, and keeps its totals only as well as the time step allows.
    tolerance = 1e-8 if fluid is GAS and "scheme.limiter" not in way else 1e-14
    assert mass(one.last) == pytest.approx(mass(one.first), rel=tolerance)
    if fluid is GAS:
        before, after = (
            (
                q["weights"]
                * (q["pressure"] / 0.4 + q["density"] * (q["velocity_x"] ** 2 + q["velocity_y"] ** 2) / 2)
            ).sum()
            for q in (one.first, one.last)
        )
        assert after == pytest.approx(before, rel=tolerance)
    if "initial.dye" in way:
        before, after = (mass(q | {"weights": q["weights"] * q["dye"]}) for q in (one.first, one.last))
        assert after == pytest.approx(before, abs=tolerance)


def test_water_without_dissipation_keeps_its_energy_across_an_oblique_join(billow):
    settings = WATER | {"scheme.name": "central", "time.method": "ssprk54", "time.dt": 0.001}
    result = on_ring(billow, 7, 1, settings)
    q = result.first
    energy = q["depth"] * (q["depth"] + (q["velocity_x"] ** 2 + q["velocity_y"] ** 2) / 2)
    assert result.diagnostics["energy"] == pytest.approx((q["weights"] * energy).sum(), rel=1e-11)


def test_burgers_cannot_turn(billow):
    case = write_case(
        billow, RING + 'mesh.y = [0, 1]\nequation.name = "burgers"\ninitial.u = 1\ntime.end = 1'
    )
    sides = {"boundary.x_min": "outflow", "boundary.x_max": "outflow", "mesh.blocks": 2}
    message = refusal(billow, case, sides)
    assert "mesh.map: a rotation joins the periodic sides y_min and y_max" in message
    assert "burgers" in message


def test_a_mirror_image_is_not_joined(billow):
    bent = '["box.x*cos(box.y) + (1 - 2*box.y)*0.05*sin(pi*box.x)^2", "box.x*sin(box.y)"]'
    settings = WATER | {"define.sectors": 1, "mesh.y": "[0, 1]", "mesh.blocks": 2, "mesh.map": bent}
    assert "y_min and y_max do not fit" in refusal(billow, write_case(billow, FLOW + RING), settings)


# Sides that are only named.

ON_FILE = 'mesh.file = "mesh.msh"\n'
WAVES = """
equation.name = "shallow-water"
initial = { depth = "1 + 0.1*sin(2*pi*x/3 + 1)*cos(2*pi*y/3)", velocity_x = 0.5, velocity_y = 0.2 }
time = { end = 0.2, dt = 0.01 }
"""
BURGERS = """
equation.name = "burgers"
initial.u = "2 + sin(2*pi*(x + 2*y)/3)"
time = { end = 0.2, dt = 0.01 }
"""


def rim_of(columns, rows, left, right, bottom, top):
    return lambda i, j: {0: left, columns: right}.get(i) or {0: bottom, rows: top}.get(j)


def kinds(kind, *names):
    return {f"boundary.{name}": kind for name in names}


def test_a_stream_passes_sides_that_the_file_only_names(billow):
    result = run(billow, INPUTS / "periodic-by-name.toml")
    assert result.last["velocity_x"] == pytest.approx(0.5, abs=1e-12)
    assert result.last["depth"] == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("names", ["abcd", "adcb", "aabb"])
@pytest.mark.parametrize("flow", [WAVES, BURGERS], ids=["water", "burgers"])
def test_the_named_sides_of_a_square_are_joined_by_shifts(billow, names, flow):
    box = run(billow, write_case(billow, flow + "mesh = { x = [0, 3], y = [0, 3], blocks = 3 }"))
    write_squares(billow, 3, 3, rim_of(3, 3, *names))
    named = run(billow, write_case(billow, flow + ON_FILE), kinds("periodic", *names))
    assert named.diagnostics == pytest.approx(box.diagnostics, rel=1e-11, abs=1e-11)


def sector_of_squares(billow, sectors, kept, names, digits=17):
    def place(i, j):
        angle = 0.3 + math.pi * j / sectors
        return (1 + i / 2) * math.cos(angle), (1 + i / 2) * math.sin(angle)

    write_squares(billow, 2, 2 * kept, rim_of(2, 2 * kept, "banks", "banks", *names), place, digits)
    return WATER | {"define.sectors": sectors} | kinds("wall", "banks") | kinds("periodic", *names)


@pytest.mark.parametrize("names", ["ab", "ba", "aa"])
@pytest.mark.parametrize("sectors", [2, 5])
def test_named_sides_are_joined_by_a_rotation(billow, names, sectors):
    case = write_case(billow, FLOW + ON_FILE)
    more = CARRYING | {"mesh.refine": 2}
    part = run(billow, case, sector_of_squares(billow, sectors, 1, names) | more, ranks=2)
    whole = run(billow, case, sector_of_squares(billow, sectors, sectors, names) | more)
    assert largest_difference(part, whole) < 1e-10


def test_a_file_of_few_digits_loses_no_mass(billow):
    result = run(billow, write_case(billow, FLOW + ON_FILE), sector_of_squares(billow, 5, 1, "ab", digits=8))
    assert mass(result.last) == pytest.approx(mass(result.first), rel=1e-14)


# A fifth of a disk. Its two straight edges meet at the centre of the rotation.
SLICE = """
a = 2*Pi/5;
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2*Cos(a), 2*Sin(a), 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {1, 3};
Curve Loop(1) = {1, 2, -3}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 3;
Physical Curve("a") = {1}; Physical Curve("b") = {3}; Physical Curve("banks") = {2};
Physical Surface("water") = {1};
Mesh.MeshSizeMax = 1; Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;
"""
SPIN = """
equation = { name = "shallow-water", gravity = 10 }
initial = { depth = "1 + (x^2 + y^2)/80", velocity_x = "-y/2", velocity_y = "x/2" }
operator.order = 5
boundary.banks = "wall"
time = { end = 0.1, cfl = 0.5 }
"""


@pytest.mark.parametrize(
    ("declared", "named"),
    [(True, False), (True, True), (False, True)],
    ids=["by the file", "by both", "by the case"],
)
def test_a_slice_of_a_disk_spins_as_a_whole(billow, declared, named):
    gmsh(billow, SLICE + declared * "Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, a};", "-order", 4)
    result = run(billow, write_case(billow, SPIN + ON_FILE), kinds("periodic", "a", "b") if named else {})
    assert mass(result.last) == pytest.approx(mass(result.first), rel=1e-14)
    for name in ("depth", "velocity_x", "velocity_y"):
        assert np.abs(result.last[name] - result.first[name]).max() < 1e-5


def test_named_sides_that_do_not_fit_are_refused(billow):
    write_squares(
        billow, 2, 2, rim_of(2, 2, "a", "b", "banks", "banks"), lambda i, j: (i, j + 0.01 * i * (j == 1))
    )
    settings = kinds("periodic", "a", "b") | kinds("wall", "banks")
    assert "'a' has no periodic partner" in refusal(billow, write_case(billow, WAVES + ON_FILE), settings)


def test_a_choice_of_partners_is_refused(billow):
    def name_of(i, j):
        return f"end{i:g}_{j:g}".replace(".", "") if i in (0, 2) else "banks" * (j in (0, 2))

    write_squares(billow, 2, 2, name_of)
    settings = kinds("periodic", "end0_05", "end0_15", "end2_05", "end2_15") | kinds("wall", "banks")
    assert "in more than one way" in refusal(billow, write_case(billow, WAVES + ON_FILE), settings)
