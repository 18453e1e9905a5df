"""Snapshots, steps and diagnostics do not depend on ranks, threads, the path of the exchange or a restart."""

import pytest
from run_files import SHEAR, assert_same_results, rows, settings, summary

EVERY_STEP = settings("output.diagnostics_every=1")
SHORT = settings("time.end=0.06", "output.every=0.03")
UPWIND = settings("operator.family=upwind", "operator.order=4", "operator.nodes=13", "mesh.blocks=[3,2]")
OPEN_BOX = settings(
    'boundary.x_min={density=1, velocity_x="0.5 + 0.1*sin(9*t + y)", velocity_y=0, pressure=1}',
    "boundary.x_max=outflow",
    "boundary.y_min=wall",
    "boundary.y_max=wall",
)
BLAST = settings("initial.pressure=(x - 0.1)^2 + y^2 < 0.2 ? 100 : 0.01")
CFL = settings("time.cfl=0.5")
DRY_BED = settings(
    "mesh.blocks=13",
    "initial.depth=abs(x) > 15 ? 1 : 0",
    "scheme.limiter=positivity",
    "time.method=ssprk43",
    "time.cfl=0.5",
    "time.end=3",
    "output.every=1.5",
)
SHORE = settings("mesh.blocks=[5,6]", "time.end=0.2", "output.every=0.1")

# So many that a thread takes most traces from the blocks that it has evaluated, but others on other ranks.
MANY_BLOCKS = settings("mesh.blocks=[10,32]", "time.end=0.02", "output.every=0.01", "time.cfl=0.5")
WARPED = settings("mesh.map=['box.x + 0.1*sin(pi*box.y)', 'box.y + 0.1*sin(pi*box.x)']")

# Each layout is ranks, threads, exchange.
CASES = {
    "dg-adaptive": (
        SHEAR,
        [(1, 2, "auto"), (2, 2, "host"), (3, 1, "device"), (4, 1, "host"), (5, 1, "auto"), (6, 1, "device")],
    ),
    "upwind-adaptive": (
        SHEAR + UPWIND + SHORT,
        [(1, 2, "auto"), (2, 1, "device"), (3, 2, "host"), (4, 1, "device"), (6, 1, "host")],
    ),
    "drp-shallow-water": (
        [
            "merging-vortices",
            *settings("operator.family=drp", "operator.order=4", "operator.nodes=17", "mesh.blocks=[2,3]"),
            *settings("time.cfl=0.3"),
            *SHORT,
        ],
        [(4, 2, "host")],
    ),
    "1d-with-source": (["burgers-manufactured", *settings("mesh.blocks=11"), *SHORT], [(3, 2, "device")]),
    "dg-boundaries": (SHEAR + OPEN_BOX + SHORT, [(2, 2, "device"), (6, 1, "host")]),
    "upwind-boundaries": (SHEAR + UPWIND + OPEN_BOX + SHORT, [(4, 1, "host")]),
    "dg-positivity": (
        SHEAR + BLAST + CFL + SHORT + settings("scheme.limiter=positivity"),
        [(1, 2, "auto"), (4, 1, "host")],
    ),
    "dg-shock-boundaries": (
        SHEAR + BLAST + CFL + SHORT + OPEN_BOX + settings("scheme.limiter=shock"),
        [(3, 2, "device"), (6, 1, "host")],
    ),
    "upwind-shock": (
        SHEAR + UPWIND + BLAST + CFL + SHORT + settings("scheme.limiter=shock"),
        [(4, 1, "device")],
    ),
    "upwind-positivity-adaptive-boundaries": (
        SHEAR + UPWIND + BLAST + SHORT + OPEN_BOX + settings("scheme.limiter=positivity", "time.rtol=1e-3"),
        [(6, 1, "device")],
    ),
    "dg-kept-traces": (SHEAR + MANY_BLOCKS, [(1, 2, "auto"), (3, 1, "device")]),
    "dg-kept-traces-curved": (SHEAR + MANY_BLOCKS + WARPED + settings("operator.order=4"), [(3, 2, "host")]),
    "dg-kept-traces-shock": (
        SHEAR
        + MANY_BLOCKS
        + BLAST
        + CFL
        + settings("scheme.limiter=shock", "time.end=0.004", "output.every=0.002"),
        [(3, 2, "host")],
    ),
    "1d-dry-bed": (["dam-break", *DRY_BED], [(3, 1, "host")]),
    "moving-shore": (["thacker", *SHORE], [(4, 1, "device")]),
}


@pytest.mark.parametrize("name", CASES)
def test_every_layout_gives_the_same_bytes(billow, tmp_path, name):
    case, layouts = CASES[name]
    billow("run", *case, *EVERY_STEP, "--output", "alone")
    table = rows(tmp_path / "alone" / "diagnostics.csv")
    assert len(table) > 5
    if "limited_share" in table[0]:
        assert any(float(row["limited_share"]) > 0 for row in table)

    for ranks, threads, exchange in layouts:
        folder = tmp_path / f"{ranks}-ranks-{threads}-threads"
        arguments = ["run", *case, *EVERY_STEP, "--output", folder, "--exchange", exchange]
        log = billow(*arguments, ranks=ranks, threads=threads).stdout
        assert_same_results(folder, tmp_path / "alone")
        report = summary(folder)
        assert report["ranks"] == ranks
        assert report["threads"] == (threads if report["backend"] == "OpenMP" else 1)
        if exchange != "auto":
            assert ("through host buffers" in log) == (exchange == "host")

    # What the last layout wrote halfway is taken up by another, which writes the rest again.
    billow("run", *case, *EVERY_STEP, "--output", folder, "--restart", folder / "snapshot_00001.h5", ranks=2)
    assert 0 < summary(folder)["start_step"] < report["steps"]
    assert_same_results(folder, tmp_path / "alone")
