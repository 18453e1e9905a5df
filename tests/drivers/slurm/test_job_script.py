"""When billow-job queues a job again, with stand-ins for Slurm's commands."""

import subprocess
from pathlib import Path

import pytest

BILLOW_JOB = Path(__file__).resolve().parents[3] / "drivers/slurm/billow-job"


def run_job(folder, *arguments, status=0, state="RUNNING", job="7"):
    """The result, and the arguments of each command that was called."""
    for name, end in {"srun": f"exit {status}", "squeue": f"echo {state}", "scontrol": ""}.items():
        (folder / name).write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" > {name}.called\n{end}\n')
        (folder / name).chmod(0o755)
    environment = {"PATH": f"{folder}:/usr/bin:/bin", "SLURM_JOB_ID": job, "BILLOW": "my billow"}
    result = subprocess.run([BILLOW_JOB, *arguments], env=environment, cwd=folder, capture_output=True)
    return result, {path.stem: path.read_text().splitlines() for path in folder.glob("*.called")}


def test_an_interrupted_run_is_queued_again(tmp_path):
    _, called = run_job(tmp_path, "a case.toml", "--set", "title=$(x) *", status=75)
    assert called["srun"][-7:] == [
        "my billow",
        "run",
        "--restart",
        "latest",
        "a case.toml",
        "--set",
        "title=$(x) *",
    ]
    assert called["scontrol"] == ["requeue", "7"]


@pytest.mark.parametrize("status", [0, 2, 3, 4, 137])
def test_any_other_end_is_the_end_of_the_job(tmp_path, status):
    result, called = run_job(tmp_path, "sod", status=status)
    assert result.returncode == status
    assert "scontrol" not in called


def test_a_job_that_is_being_cancelled_is_not_queued_again(tmp_path):
    result, called = run_job(tmp_path, "sod", status=75, state="COMPLETING")
    assert result.returncode == 75
    assert "scontrol" not in called


@pytest.mark.parametrize("flag", ["--overwrite", "--restart", "--restart=a.h5"])
def test_flags_that_would_undo_each_job_are_refused(tmp_path, flag):
    result, called = run_job(tmp_path, "sod", flag)
    assert (result.returncode, called) == (2, {})
    assert flag.encode() in result.stderr


def test_it_is_refused_outside_a_job(tmp_path):
    result, called = run_job(tmp_path, "sod", job="")
    assert (result.returncode, called) == (2, {})
    assert b"sbatch" in result.stderr
