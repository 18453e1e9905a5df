"""scripts/demo, scripts/test and .ci/run, in a copy where stand-ins record what they are asked to do."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


class Checkout:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "scripts", folder / "scripts")
        for name in ("cmake", "ctest", "sudo", "python"):
            self.stand_in(f"bin/{name}")
        for preset in ("openmp", "system"):
            self.stand_in(f"build/{preset}/billow")
        self.stand_in("bin/apt-get", 'case "$*" in *--download-only*) exit 100; esac')  # no unstable
        self.stand_in("bin/dpkg-query", 'case "$*" in *libfmt-dev | *trilinos*) ;; *) echo installed; esac')
        self.stand_in("bin/id", "echo 0")

    def stand_in(self, name, body=""):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f'#!/bin/sh\necho "{name.removeprefix("bin/")} $*" >> calls\n{body}\n')
        path.chmod(0o755)

    def unpack_kokkos(self):
        self.stand_in("build/deps/kokkos/.complete")

    def run(self, script, *arguments):
        environment = {"PATH": f"{self.folder}/bin:/usr/bin:/bin", "BILLOW_PYTHON": "python"}
        command = [self.folder / script, *arguments]
        return subprocess.run(command, env=environment, cwd="/", capture_output=True, text=True, timeout=120)

    def calls(self, start):
        return [line for line in (self.folder / "calls").read_text().splitlines() if line.startswith(start)]


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "my checkout")


def test_the_openmp_preset_is_taken_where_it_works(checkout):
    checkout.unpack_kokkos()
    assert checkout.run("scripts/test").returncode == 0
    assert checkout.calls("ctest") == ["ctest --preset openmp"]


@pytest.mark.parametrize("failing", [None, "--log-level*openmp*", "--build*openmp*"])
def test_without_a_working_openmp_kokkos_the_scripts_say_so_and_carry_on(checkout, failing):
    if failing:
        checkout.unpack_kokkos()
        checkout.stand_in("bin/cmake", f'case "$*" in {failing}) exit 1; esac')
    for script in ("scripts/demo", "scripts/test"):
        result = checkout.run(script)
        assert result.returncode == 0 and "Carrying on with the 'system' preset" in result.stderr
    assert any("libtrilinos-kokkos-dev" in call for call in checkout.calls("apt-get"))
    assert [call.split()[0] for call in checkout.calls("build/")] == ["build/system/billow"]
    assert checkout.calls("ctest") == ["ctest --preset system"]


@pytest.mark.parametrize("program", ["cmake", "ctest"])
def test_a_failed_build_or_test_fails_the_script(checkout, program):
    checkout.unpack_kokkos()
    checkout.stand_in(f"bin/{program}", 'case "$*" in --log-level*) ;; *) exit 1; esac')
    assert checkout.run("scripts/test").returncode != 0


@pytest.mark.parametrize("user", [0, 1000])
def test_only_what_is_missing_is_installed_with_sudo_only_if_not_root(checkout, user):
    checkout.unpack_kokkos()
    checkout.stand_in("bin/id", f"echo {user}")
    assert checkout.run("scripts/demo").returncode == 0
    update, install = checkout.calls("sudo" if user else "apt-get")
    assert "apt-get" in update and "apt-get" in install
    assert install.endswith("--no-install-recommends libfmt-dev")
    assert not checkout.calls("apt-get" if user else "sudo")


@pytest.mark.parametrize("failing", [None, "lint", "sanitize", "gpu", "tidy"])
def test_ci_runs_every_step_and_fails_if_any_does(checkout, failing):
    steps = [path.name for path in (ROOT / ".ci/steps").iterdir()]
    for step in steps:
        checkout.stand_in(f".ci/steps/{step}", f"echo output of {step}; exit {int(step == failing)}")
    shutil.copy(ROOT / ".ci/run", checkout.folder / ".ci")
    result = checkout.run(".ci/run")
    assert result.returncode == (1 if failing else 0)
    assert all(f"output of {step}" in result.stdout for step in steps)
    assert {line.split()[0] for line in result.stdout.splitlines() if "FAILED" in line} == {failing} - {None}
