"""The commands in perf/scaling."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
AWKWARD = "é 'a' \"b\" $(touch escaped) `touch escaped` $\\x$ %j\ntouch escaped"


@pytest.fixture
def scaling(tmp_path):
    """Runs a command in a scratch folder, where the launchers and billow only record their arguments."""
    programs = tmp_path / "bin"
    programs.mkdir()
    for name in ("sbatch", "mpirun", "billow"):
        record = "print(json.dumps(sys.argv[1:]), file=open('calls', 'a'))"
        (programs / name).write_text(f"#!{sys.executable}\nimport json, sys\n{record}\n")
        (programs / name).chmod(0o755)

    def run(*arguments, status=0):
        result = subprocess.run(
            [sys.executable, "-B", ROOT / "perf/scaling", *arguments],
            env=os.environ | {"PATH": f"{programs}:{os.environ['PATH']}"},
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert result.returncode == status, result.stdout + result.stderr
        return result

    return run


def calls(folder):
    return [json.loads(line) for line in (folder / "calls").read_text().splitlines()]


def read_rows(folder):
    with (folder / "scaling.csv").open() as file:
        return list(csv.DictReader(file))


def write_study(folder, kind, runs, title="made up"):
    (folder / "study.json").write_text(json.dumps({"kind": kind, "title": title, "ranks": list(runs)}))
    for ranks, changes in runs.items():
        if changes is not None:
            summary = {"status": "completed", "start_step": 0, "ranks": ranks, "threads": 1, "steps": 25}
            summary |= {"nodes": 10**6, "rhs_evaluations": 100, "stepping_seconds": 8, "output_seconds": 1}
            summary |= {"compute_seconds": 5, "exchange_seconds": 2, "reduction_seconds": 0.5}
            (folder / f"ranks-{ranks}").mkdir()
            (folder / f"ranks-{ranks}/summary.json").write_text(json.dumps(summary | changes))


def test_a_weak_study_keeps_the_blocks_per_rank_and_the_steps(scaling, tmp_path):
    scaling("study", "weak", "case", "--blocks=8,4", "--end=3", "--ranks=6,1,2,4", "--output=study")
    settings = [(call[1], call[-5], call[-3]) for call in calls(tmp_path)]
    assert settings == [
        ("1", "mesh.blocks=[8, 4]", "time.end=3.0"),
        ("2", "mesh.blocks=[16, 4]", "time.end=1.5"),
        ("4", "mesh.blocks=[16, 8]", "time.end=1.5"),
        ("6", "mesh.blocks=[24, 8]", "time.end=1.0"),
    ]


def test_jobs_get_enough_nodes(scaling, tmp_path):
    study = ["study", "strong", "case", "--blocks=64", "--end=1", "--ranks=2,4,9", "--output=study"]
    scaling(*study, "--slurm", ROOT / "drivers/slurm/nvidia.sbatch", "--ranks-per-node=4")
    assert [call[1:4] for call in calls(tmp_path)] == [
        ["--nodes=1", "--ntasks=2", "--ntasks-per-node=2"],
        ["--nodes=1", "--ntasks=4", "--ntasks-per-node=4"],
        ["--nodes=3", "--ntasks=9", "--ntasks-per-node=4"],
    ]
    assert all("mesh.blocks=[64]" in call for call in calls(tmp_path))


@pytest.mark.parametrize("where", [[], ["--slurm", ROOT / "drivers/slurm/cpu.sbatch", "--ranks-per-node=2"]])
def test_titles_and_paths_stay_text(scaling, tmp_path, where):
    study = ["study", "strong", AWKWARD, "--blocks=4", "--end=1", "--ranks=1", *where]
    result = scaling(*study, "--output", AWKWARD, "--title", AWKWARD, "--set", f"title={AWKWARD}")
    assert result.stdout == AWKWARD + "\n"
    assert {AWKWARD, f"title={AWKWARD}", str(tmp_path / AWKWARD / "ranks-1")} <= set(calls(tmp_path)[0])
    assert not list(tmp_path.rglob("escaped"))


def test_a_dry_run_starts_nothing_and_a_study_is_never_overwritten(scaling, tmp_path):
    study = ["study", "strong", "case", "--blocks=4", "--end=1", "--ranks=1", "--output=study"]
    scaling(*study, "--dry-run")
    assert "not empty" in scaling(*study, status=2).stderr
    assert (tmp_path / "study/run.sh").exists() and not (tmp_path / "calls").exists()


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--ranks=0", "'0' is not a whole number"),
        ("--ranks=5", "more than the 4 blocks"),
        ("--blocks=2,2,2", "two for a 2D"),
        ("--end=nan", "not a number above 0"),
        ("--set=time.end=2", "use --end"),
        ("--ranks-per-node=2", "go together"),
        ("--billow=./absent", "no program"),
    ],
)
def test_a_bad_study_is_refused_before_anything_is_written(scaling, tmp_path, option, message):
    study = ["study", "strong", "case", "--blocks=4", "--end=1", "--ranks=1", "--output=study"]
    assert message in scaling(*study, option, status=2).stderr
    assert not (tmp_path / "study").exists()


def test_strong_efficiency_is_speed_up_over_ranks(scaling, tmp_path):
    write_study(tmp_path, "strong", {2: {}, 4: {"stepping_seconds": 5}, 8: {"stepping_seconds": 4}}, AWKWARD)
    assert "80.0%" in scaling("collect", ".").stdout
    rows = read_rows(tmp_path)
    assert [float(row["efficiency"]) for row in rows] == pytest.approx([1, 0.8, 0.5])
    assert float(rows[0]["ns_per_node"]) == pytest.approx(160)
    assert [rows[0][f"{phase}_seconds"] for phase in ("compute", "exchange", "reduction", "output")] == [
        "5",
        "2",
        "0.5",
        "1",
    ]
    assert (tmp_path / "scaling.png").read_bytes().startswith(b"\x89PNG")


def test_weak_efficiency_allows_for_a_different_number_of_steps(scaling, tmp_path):
    write_study(
        tmp_path, "weak", {1: {}, 4: {"nodes": 4 * 10**6, "rhs_evaluations": 200, "stepping_seconds": 20}}
    )
    scaling("collect", ".", "--no-plot")
    assert float(read_rows(tmp_path)[1]["efficiency"]) == pytest.approx(0.8)


def test_runs_that_would_mislead_are_left_out_by_name(scaling, tmp_path):
    runs = {1: {}, 2: None, 3: {"status": "crashed"}, 4: {"start_step": 9}, 5: {"ranks": 1}}
    write_study(tmp_path, "strong", runs)
    warnings = scaling("collect", ".", "--no-plot").stderr.splitlines()
    for warning, reason in zip(warnings, ["not ended", "crashed", "restarted", "ran on 1"], strict=True):
        assert reason in warning
    assert [row["ranks"] for row in read_rows(tmp_path)] == ["1"]
    assert "not a scaling study" in scaling("collect", "bin", status=2).stderr


@pytest.mark.skipif(not os.environ.get("BILLOW_MPIEXEC"), reason="built without MPI")
def test_a_real_study_is_collected(scaling, tmp_path):
    study = ["study", "strong", "kelvin-helmholtz", "--blocks=6,4", "--end=0.05", "--ranks=1,2", "--output=s"]
    programs = ["--billow", os.environ["BILLOW"], "--mpirun", os.environ["BILLOW_MPIEXEC"]]
    scaling(*study, *programs, "--set", "operator.order=3")
    scaling("collect", "s", "--no-plot")
    one, two = read_rows(tmp_path / "s")
    assert (one["ranks"], two["ranks"], one["nodes"], two["nodes"]) == ("1", "2", "384", "384")
    assert one["steps"] == two["steps"]


# Four GPUs with 10² blocks of 10² nodes each. At 1 ns a node a stage takes 10 + 2 us, of which the 8² inner
# blocks take 6.4. Four messages of 100 nodes and 32 bytes a node, at 1 us each and 1 GB/s, take 16.8 us.
# The reduction has two rounds of 1 + 1.024 us.
@pytest.mark.parametrize(
    ("option", "alone", "exchange"), [([], 4 * 12, 4 * 10.4), (["--limiter"], 8 * 12, 4 * (10.4 + 16.8))]
)
def test_the_projection_follows_its_model(scaling, option, alone, exchange):
    machine = ["--node-ns=1", "--launch-us=2", "--latency-us=1", "--network-gbs=1"]
    output = scaling(
        "project", "weak", "--blocks=10", "--block-nodes=10", "--ranks=1,4", *machine, *option
    ).stdout
    step = alone + exchange + 4.048
    assert output.startswith("PROJECTION")
    expected = ["4", "10000", "4", "13", f"{step:.0f}", f"{exchange:.0f}", "4", f"{alone / step:.1%}"]
    assert output.splitlines()[-1].split() == expected
