"""billow converge and billow sweep."""

import math
from pathlib import Path

import pytest
from run_files import DRY_DAM, SHEAR, assert_same_results, digests, names, rows, settings

REFERENCE_ERRORS = Path(__file__).parents[2] / "reference" / "errors.csv"
SWEEP = ["sweep", *SHEAR[:1], *settings("time.end=0.05"), "--output", "study"]
SWEEP += ["--vary", "mesh.blocks=[3,2], [2, 4]", "--vary", "define.atwood=0.2,min(0.5,1),0.6"]


def without_timings(path):
    return [{key: value for key, value in row.items() if "seconds" not in key} for row in rows(path)]


def test_converge_gives_the_reference_errors_and_their_orders(billow, tmp_path):
    varied = ["--vary", "operator.order=3,4", "--vary", "mesh.blocks=8,16"]
    screen = billow("converge", "burgers-manufactured", *varied, *settings("output.every=0")).stdout
    reference = {
        (row["order"], row["blocks"]): float(row["l2_error"])
        for row in rows(REFERENCE_ERRORS)
        if (row["case"], row["family"]) == ("burgers-manufactured", "dg")
    }
    table = rows(tmp_path / "output" / "burgers-manufactured-converge" / "converge.csv")
    assert len(table) == 4
    for row in table:
        order, blocks = row["operator.order"], row["mesh.blocks"]
        assert float(row["l2_error_u"]) == pytest.approx(reference[order, blocks], rel=1e-4)
        assert float(row["spacing"]) == pytest.approx(2 / int(blocks) / int(order))
        if blocks == "8":
            assert row["l2_order_u"] == row["max_order_u"] == ""
        else:
            observed = math.log2(reference[order, "8"] / reference[order, "16"])
            assert float(row["l2_order_u"]) == pytest.approx(observed, abs=1e-3)
            assert f"{observed:.2f}" in screen


def test_converge_gives_the_same_order_where_only_one_direction_matters(billow, tmp_path):
    wave = "1 + 0.1 * sin(pi * (x - t))"
    flow = [f"{table}.{key}" for table in ("initial", "exact") for key in (f"density={wave}", "velocity_x=1")]
    flow += [f"{table}.{key}" for table in ("initial", "exact") for key in ("velocity_y=0", "pressure=1")]
    case = [SHEAR[0], *settings(*flow, "mesh.x=[-1,1]", "time.end=0.02", "time.dt=0.001", "output.every=0")]
    orders = []
    for name, blocks in (("both", "[4,1],[8,2]"), ("one", "[4,1],[8,1]")):
        billow("converge", *case, "--vary", f"mesh.blocks={blocks}", "--output", name)
        orders.append(float(rows(tmp_path / name / "converge.csv")[1]["l2_order_density"]))
    assert orders[1] == pytest.approx(orders[0], abs=0.05)


def test_converge_in_time_finds_the_order_of_the_method(billow, tmp_path):
    # A uniform state has no error in space, so the steps only integrate the source.
    uniform = settings("mesh.blocks=1", "initial.u=1", "exact.u=exp(t)", "source.u=exp(t)", "time.end=0.2")
    case = ["burgers-manufactured", *uniform, *settings("output.every=0")]
    billow("converge", *case, "--vary", "time.dt=0.04,0.02", "--output", "study")
    assert float(rows(tmp_path / "study" / "converge.csv")[1]["l2_order_u"]) == pytest.approx(4, abs=0.1)


def test_a_crash_is_a_result(billow, tmp_path):
    case = [DRY_DAM[0], *settings("mesh.blocks=16", "time.end=3", "initial.depth=abs(x) > 15 ? 1 : low")]
    result = billow("sweep", *case, "--vary", "define.low=0.001,0.9", "--output", "study", "--quiet")
    crashed, completed = rows(tmp_path / "study" / "sweep.csv")
    assert (crashed["status"], completed["status"], completed["time"]) == ("crashed", "completed", "3")
    assert [line.split()[1] for line in result.stdout.splitlines()] == ["status", "crashed", "completed"]
    billow("run", *case, *settings("define.low=0.001"), "--output", "alone", status=3)
    assert_same_results(tmp_path / "study" / crashed["folder"], tmp_path / "alone")
    assert 0 < float(crashed["time"]) < 3


def test_a_sweep_resumes_and_splits(billow, tmp_path):
    study = tmp_path / "study"
    billow(*SWEEP)
    expected = without_timings(study / "sweep.csv")
    assert [(row["mesh.blocks"], row["define.atwood"], row["nodes"]) for row in expected] == [
        (blocks, atwood, nodes)
        for blocks, nodes in (("[3,2]", "96"), ("[2, 4]", "128"))
        for atwood in ("0.2", "min(0.5,1)", "0.6")
    ]
    study.rename(tmp_path / "at-once")

    billow(*SWEEP, "--part", "2/3")
    assert [row["status"] for row in rows(study / "sweep.csv")] == ["pending", "completed", "pending"] * 2
    finished = digests(study, "run_*/*")
    billow(*SWEEP, "--wall-time", "0s", status=75)
    assert names(study / expected[0]["folder"], "restart_*") == ["restart_000000001.h5"]

    for task in [billow.start(*SWEEP, "--part", "1/3", ranks=2), billow.start(*SWEEP, "--part", "3/3")]:
        billow.wait(task)
    assert without_timings(study / "sweep.csv") == expected
    assert digests(study, "run_*/*").items() >= finished.items()
    assert_same_results(study / expected[0]["folder"], tmp_path / "at-once" / expected[0]["folder"])
    assert "0 to run" in billow(*SWEEP).stdout
    assert "6 to run" in billow(*SWEEP, *settings("scheme.strength=2")).stdout


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["converge", "kelvin-helmholtz", "--vary", "mesh.blocks=2,4"], "[exact]"),
        (["sweep", "sod", "--vary", "operator.order=3,99"], "operator.order=99"),
        (["sweep", "sod", "--vary", "initial.density=1,x"], "initial.density=x"),
        (["sweep", "sod", "--vary", "mesh.blocks"], "KEY=A,B,C"),
        (["sweep", "sod", "--vary", "mesh.blocks=[2,4"], "unmatched"),
        (["sweep", "sod", "--vary", "mesh.blocks=2,,4"], "empty"),
        (["sweep", "sod", "--vary", "mesh.blocks=2", "--vary", "mesh.blocks=4"], "twice"),
        (["sweep", "sod", "--vary", "mesh.blocks=2", "--set", "mesh.blocks=4"], "both"),
        (["sweep", "sod", "--vary", "mesh.blocks=2", "--part", "0/4"], "from 1 to N"),
    ],
)
def test_a_bad_study_is_refused_before_any_run(billow, tmp_path, arguments, complaint):
    assert complaint in billow(*arguments, status=2).stderr
    assert names(tmp_path) == []
