"""The job scripts and the scaling study, on a real Slurm."""

import json
import os
import subprocess
import sys
from pathlib import Path

import h5py
import pytest
from private_slurm import private_slurm, wait_for

ROOT = Path(__file__).resolve().parents[3]
SCRIPTS = ROOT / "drivers/slurm"
TWO_RANKS = ["--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=1"]


def case(blocks, end, every=0):
    settings = [f"mesh.blocks={blocks}", f"time.end={end}", f"output.every={every}"]
    return ["kelvin-helmholtz", *(word for setting in settings for word in ("--set", setting))]


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def datasets(path):
    found = {}

    def add(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = item[()].tobytes()

    with h5py.File(path) as file:
        file.visititems(add)
        return found | {"time": file.attrs["time"], "step": file.attrs["step"]}


@pytest.fixture(scope="module")
def slurm():
    with private_slurm() as cluster:
        yield cluster


@pytest.fixture(autouse=True)
def show_logs(slurm, tmp_path):
    yield
    slurm.run("scancel", "--partition=all")
    slurm.wait_until_empty()
    for log in tmp_path.glob("*.log"):
        print(f"--- {log.name}\n{log.read_text()}")


def submit(slurm, folder, script, *arguments, options=()):
    return slurm.run("sbatch", "--parsable", *TWO_RANKS, *options, SCRIPTS / script, *arguments, cwd=folder)


def test_a_signalled_job_continues_to_the_bits_of_an_uninterrupted_run(slurm, tmp_path):
    problem = case(blocks=64, end=2, every=0.5)  # thousands of steps, for the signal to fall among
    whole, parts = tmp_path / "whole", tmp_path / "in parts"
    job = submit(slurm, tmp_path, "cpu.sbatch", *problem, "--output", parts)
    wait_for((parts / "snapshot_00000.h5").exists, "the run to start")
    slurm.run("scancel", "--signal=USR1", job)  # what --signal does before the time limit
    command = [os.environ["BILLOW"], "run", *problem, "--output", whole, "--quiet"]
    subprocess.run(command, env=slurm.environment | {"OMP_NUM_THREADS": "1"}, check=True, timeout=600)
    slurm.wait_until_empty()

    assert (slurm.job(job)["JobState"], slurm.job(job)["Restarts"]) == ("COMPLETED", "1")
    assert (summary(whole)["ranks"], summary(parts)["ranks"]) == (1, 2)
    assert 0 < summary(parts)["start_step"] < summary(parts)["steps"] == summary(whole)["steps"]
    names = [f"snapshot_{index:05}.h5" for index in range(5)]
    assert sorted(path.name for path in parts.glob("snapshot_*")) == names
    for name in names:
        expected, found = datasets(whole / name), datasets(parts / name)
        assert "density" in expected and found.keys() == expected.keys()
        assert [key for key in expected if found[key] != expected[key]] == [], name
    for name in ("diagnostics.csv", "solution.xdmf"):
        assert (parts / name).read_text() == (whole / name).read_text()


def test_a_cancelled_job_saves_and_stays_cancelled(slurm, tmp_path):
    job = submit(slurm, tmp_path, "cpu.sbatch", *case(blocks=32, end=1e4), "--output", "run")
    wait_for((tmp_path / "run/snapshot_00000.h5").exists, "the run to start")
    slurm.run("scancel", job)
    slurm.wait_until_empty()
    assert (slurm.job(job)["JobState"], slurm.job(job)["Restarts"]) == ("CANCELLED", "0")
    assert summary(tmp_path / "run")["status"] == "interrupted"


def test_a_bad_case_fails_the_job_once(slurm, tmp_path):
    job = submit(slurm, tmp_path, "cpu.sbatch", "no-such-case")
    slurm.wait_until_empty()
    assert (slurm.job(job)["ExitCode"], slurm.job(job)["Restarts"]) == ("2:0", "0")


@pytest.mark.parametrize("script", ["nvidia.sbatch", "amd.sbatch"])
def test_slurm_accepts_and_runs_the_gpu_scripts(slurm, tmp_path, script):
    problem = case(blocks=4, end=0.01)
    job = submit(slurm, tmp_path, script, *problem, "--output", "run", options=["--gpus-per-node=2"])
    slurm.wait_until_empty()
    assert slurm.job(job)["JobState"] == "COMPLETED"
    assert summary(tmp_path / "run")["ranks"] == 2


@pytest.mark.parametrize("is_faulty", [False, True])
def test_the_report_is_one_file_that_says_how_it_went(slurm, tmp_path, is_faulty):
    faults = Path(os.environ["BILLOW"]).parent / "tests/end_to_end/commands/libbillow_kernel_faults.so"
    exported = f"--export=ALL,BILLOW_BLOCKS=8,KOKKOS_TOOLS_LIBS={faults},FAULT_AFTER=billow::tile_stage"
    job = submit(
        slurm, tmp_path, "report.sbatch", options=[exported if is_faulty else exported.split(",K")[0]]
    )
    slurm.wait_until_empty()
    assert [path.name for path in tmp_path.iterdir()] == [f"billow-report-{job}.txt"]
    report = (tmp_path / f"billow-report-{job}.txt").read_text()
    assert slurm.job(job)["JobState"] == ("FAILED" if is_faulty else "COMPLETED"), report
    assert ("these checks failed" in report, "All went well" in report) == (is_faulty, not is_faulty)
    assert "rank 1: " in report and "### 2 ranks: billow bench" in report
    assert report.count("Gflop/s") == 5


def test_a_study_runs_as_jobs(slurm, tmp_path):
    scaling, folder = [sys.executable, ROOT / "perf/scaling"], "50% of 'it' $(touch escaped)"
    study = ["study", "weak", "kelvin-helmholtz", "--blocks=4,4", "--end=0.02", "--ranks=1,2"]
    where = ["--output", folder, "--slurm", SCRIPTS / "cpu.sbatch", "--ranks-per-node=2"]
    slurm.run(*scaling, *study, *where, "--set", "operator.order=3", cwd=tmp_path)
    slurm.wait_until_empty()
    rows = slurm.run(*scaling, "collect", folder, "--no-plot", cwd=tmp_path).splitlines()[2:]
    assert [row.split()[:2] for row in rows] == [["1", "256"], ["2", "512"]]
    assert not (tmp_path / "escaped").exists()
