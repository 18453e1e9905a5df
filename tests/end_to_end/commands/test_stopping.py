"""Signals, wall time and periodic restart files."""

import os
import signal
import time

import pytest
from run_files import SHEAR, assert_same_results, attribute, names, rows, settings, summary

ENDLESS = [*SHEAR, *settings("time.end=1e6", "output.every=0", "output.diagnostics_every=1")]


def wait_for_steps(process, folder):
    table = folder / "diagnostics.csv"
    while not (table.exists() and table.read_text().count("\n") > 5):
        assert process.poll() is None, process.communicate()
        time.sleep(0.005)


def assert_stopped_with_a_restart_file(folder):
    report = summary(folder)
    assert report["status"] == "interrupted"
    assert attribute(folder / f"restart_{report['steps']:09}.h5", "time") == report["time"]
    assert int(rows(folder / "diagnostics.csv")[-1]["step"]) == report["steps"]


def assert_goes_on_unchanged(billow, tmp_path):
    """Wherever the endless run stopped, it ends a little later as one that never stopped does."""
    case = [*ENDLESS, *settings(f"time.end={summary(tmp_path / 'run')['time'] + 0.1}")]
    billow("run", *case, "--output", "run", "--restart", "latest")
    billow("run", *case, "--output", "whole")
    assert rows(tmp_path / "run" / "diagnostics.csv") == rows(tmp_path / "whole" / "diagnostics.csv")
    last = "snapshot_00001.h5"
    assert (tmp_path / "run" / last).read_bytes() == (tmp_path / "whole" / last).read_bytes()


@pytest.mark.parametrize("request_to_stop", [signal.SIGTERM, signal.SIGUSR1, signal.SIGINT])
def test_a_signal_saves_and_exits_75(billow, tmp_path, request_to_stop):
    process = billow.start("run", *ENDLESS, "--output", "run")
    wait_for_steps(process, tmp_path / "run")
    process.send_signal(request_to_stop)
    assert "--restart latest" in billow.wait(process, status=75).stdout
    assert_stopped_with_a_restart_file(tmp_path / "run")
    assert_goes_on_unchanged(billow, tmp_path)


def test_a_signal_to_one_rank_stops_all(billow, tmp_path):
    note_the_process = ["sh", "-c", 'echo $$ > "rank-${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"; exec "$@"', "sh"]
    process = billow.start("run", *ENDLESS, "--output", "run", ranks=3, wrapper=note_the_process)
    wait_for_steps(process, tmp_path / "run")
    os.kill(int((tmp_path / "rank-2").read_text()), signal.SIGTERM)
    billow.wait(process, status=75)
    assert_stopped_with_a_restart_file(tmp_path / "run")
    assert_goes_on_unchanged(billow, tmp_path)


def test_wall_time_ends_an_endless_run(billow, tmp_path):
    billow("run", *ENDLESS, "--output", "run", "--wall-time", "00:00:01", status=75)
    assert_stopped_with_a_restart_file(tmp_path / "run")


def test_a_chain_of_jobs_of_one_step_each_loses_nothing(billow, tmp_path):
    case = [*SHEAR, *settings("time.end=0.06", "output.every=0.03", "output.diagnostics_every=3")]
    billow("run", *case, "--output", "whole")
    steps = summary(tmp_path / "whole")["steps"]
    assert steps > 5
    for step in range(1, steps + 1):
        job = ["run", *case, "--output", "run", "--restart", "latest", "--wall-time", "0s"]
        billow(*job, ranks={2: 2, 4: 6}.get(step, 1), status=0 if step == steps else 75)
        assert summary(tmp_path / "run")["steps"] == step
    assert_same_results(tmp_path / "run", tmp_path / "whole")


def test_periodic_restart_files_keep_the_last_few_and_change_nothing(billow, tmp_path):
    case = [*SHEAR, *settings("output.restart_minutes=1e-12", "output.restart_keep=3")]
    billow("run", *case, "--output", "run", ranks=2)
    billow("run", *SHEAR, "--output", "plain")
    folder = tmp_path / "run"
    assert rows(folder / "diagnostics.csv") == rows(tmp_path / "plain" / "diagnostics.csv")
    last = summary(folder)["steps"]
    assert names(folder, "restart_*") == [f"restart_{step:09}.h5" for step in range(last - 3, last)]

    (folder / "snapshot_00003.h5").unlink()
    assert f"step {last - 1}\n" in billow("run", *case, "--output", "run", "--restart", "latest").stdout


def test_two_runs_do_not_share_a_folder(billow, tmp_path):
    process = billow.start("run", *ENDLESS, "--output", "run")
    wait_for_steps(process, tmp_path / "run")
    process.send_signal(signal.SIGSTOP)
    assert "another run" in billow("run", *ENDLESS, "--output", "run", "--restart", "latest", status=2).stderr
    process.kill()


def test_a_closed_log_does_not_end_the_run(billow, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    billow("run", *SHEAR, "--output", "run", stdout=writer)
    os.close(writer)
    assert summary(tmp_path / "run")["status"] == "completed"
