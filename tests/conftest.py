"""The `billow` fixture: runs the program that $BILLOW names, in the test's own folder."""

import contextlib
import os
import re
import signal
import subprocess
import tempfile

import pytest


class Billow:
    def __init__(self, folder):
        self.folder = folder
        self.program = os.path.abspath(os.environ["BILLOW"])
        self.started = []
        self.patience = 120  # Only a hang takes this many seconds.

    def start(self, *arguments, ranks=1, threads=1, wrapper=(), **popen_options):
        """Starts the program without waiting. `wrapper` is a command that each rank runs it through."""
        command = [*wrapper, self.program, *map(str, arguments)]
        if ranks > 1:
            if not os.environ.get("BILLOW_MPIEXEC"):
                pytest.skip("needs MPI")
            command = [os.environ["BILLOW_MPIEXEC"], "-n", str(ranks), *command]
        environment = os.environ | {
            "OMP_NUM_THREADS": str(threads),
            "OMP_PROC_BIND": "false",
            "OMP_WAIT_POLICY": "passive",
            # Open MPI otherwise waits for seconds after any exit status but 0.
            "OMPI_MCA_odls_base_sigkill_timeout": "0",
        }
        if ranks > 1:
            # Launchers that share this folder can remove it under each other.
            folder = os.path.join(tempfile.gettempdir(), f"ompi.tests.{os.getpid()}.{len(self.started)}")
            environment["OMPI_MCA_orte_top_session_dir"] = folder
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(
            command,
            cwd=self.folder,
            env=environment,
            encoding="utf-8",
            errors="replace",
            **(streams | popen_options),
        )
        self.started.append(process)
        return process

    def wait(self, process, status=0):
        """Checks the exit status, unless `status` is None, and returns it with stdout and stderr."""
        stdout, stderr = process.communicate(timeout=self.patience)
        assert status in (None, process.returncode), f"exit status {process.returncode}\n{stdout}\n{stderr}"
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def __call__(self, *arguments, status=0, **options):
        return self.wait(self.start(*arguments, **options), status)

    def end_leftovers(self):
        for process in self.started:
            # mpiexec takes its ranks with it only if it is asked politely first.
            for request in (signal.SIGTERM, signal.SIGKILL):
                process.send_signal(request)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(timeout=5)


@pytest.fixture
def billow(tmp_path):
    runner = Billow(tmp_path)
    yield runner
    runner.end_leftovers()


@pytest.fixture
def stage_events():
    """Gives a letter for each event that end_to_end/commands/kernel_faults.cpp traced: the [s]tart of an
    exchange, a stage's [k]ernel, a [p]oll of the messages, the [w]ait for them, and a [f]ence."""
    letters = {"start_exchange": "s", "_stage": "k", "advance_exchange": "p", "finish_exchange": "w"}

    def letter_of(kind, label):
        return "f" if kind == "fence" else next((letters[end] for end in letters if label.endswith(end)), "")

    return lambda log: "".join(letter_of(*event) for event in re.findall(r"^trace: (\w+) (.*)", log, re.M))
