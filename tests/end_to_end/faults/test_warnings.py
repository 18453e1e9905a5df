"""summary.json lists every warning of a run once, over all of its jobs."""

import csv
import json

import h5py

LAKE = """
[equation]
name = "shallow-water"
[mesh]
x = [0, 1]
blocks = 4
[initial]
depth = 1
[time]
end = 0.02
dt = 0.005
"""
IDLE_KEY = "[operator]\nnodes = 20\n"


def kept(folder):
    return json.loads((folder / "summary.json").read_text())["warnings"]


def printed(result):
    return [line.removeprefix("billow: warning: ") for line in result.stderr.splitlines()]


def go_on(billow, *arguments, case="lake.toml", **options):
    return billow("run", case, "--output", "run", "--restart", "latest", *arguments, **options)


def test_a_warning_outlasts_its_cause_and_a_kill(billow, tmp_path):
    (tmp_path / "lake.toml").write_text(LAKE + IDLE_KEY)
    (first,) = printed(go_on(billow, "--wall-time", "0s", status=75))
    (tmp_path / "lake.toml").write_text(LAKE)
    assert printed(go_on(billow, "--wall-time", "0s", status=75)) == []
    assert kept(tmp_path / "run") == [first]

    (tmp_path / "run/summary.json").unlink()  # A kill leaves none.
    go_on(billow)
    assert kept(tmp_path / "run") == ["operator.nodes has no effect, since operator.family is dg"]
    billow("run", "lake.toml", "--output", "run", "--overwrite")
    assert kept(tmp_path / "run") == []


def test_jobs_repeat_no_warning_and_change_no_byte(billow, tmp_path):
    (tmp_path / "lake.toml").write_text(LAKE + IDLE_KEY)
    (tmp_path / "moved.toml").write_text("# A comment moves every line.\n" + LAKE + IDLE_KEY)
    billow("run", "lake.toml", "--output", "whole")
    (idle,) = printed(go_on(billow, "--wall-time", "0s", case="moved.toml", status=75))
    (tmp_path / "run/restart_000000003.h5").write_bytes(b"")
    _, damaged = printed(go_on(billow, "--wall-time", "0s", status=75))
    go_on(billow)
    assert kept(tmp_path / "run") == [idle, damaged]
    last = "snapshot_00001.h5"
    assert (tmp_path / "run" / last).read_bytes() == (tmp_path / "whole" / last).read_bytes()


def test_a_changed_warning_is_damage(billow, tmp_path):
    (tmp_path / "lake.toml").write_text(LAKE + IDLE_KEY)
    go_on(billow)
    with h5py.File(tmp_path / "run/snapshot_00001.h5", "r+") as file:
        attributes = file["restart"].attrs
        attributes.modify("warnings", attributes["warnings"].replace(b"dg", b"fd"))
    assert "checksum" in billow("run", "lake.toml", "--restart", "run/snapshot_00001.h5", status=2).stderr


def test_each_trial_has_its_own_warnings(billow, tmp_path):
    (tmp_path / "lake.toml").write_text(LAKE)
    varied = ["--vary", "output.gauges_every=0.01,0", "--vary", "mesh.blocks=2,3"]
    (warning,) = printed(billow("sweep", "lake.toml", *varied, "--output", "study"))
    with (tmp_path / "study/sweep.csv").open() as table:
        found = [kept(tmp_path / "study" / row["folder"]) for row in csv.DictReader(table)]
    assert found == [[warning], [warning], [], []]
