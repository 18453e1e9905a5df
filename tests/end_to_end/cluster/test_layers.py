"""The lint step's check of the layers, on small trees with one include planted in them."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECK = Path(__file__).resolve().parents[3] / ".ci/check_layers.py"


def check(root: Path, files: dict[str, str]) -> subprocess.CompletedProcess[str]:
    for tree in ("kernels", "src", "drivers"):
        (root / tree).mkdir()
    for path, text in files.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text)
    return subprocess.run([sys.executable, CHECK, root], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("path", "target"),
    [
        ("kernels/limiter/cpu/a.hpp", "kernels/limiter/b.hpp"),
        ("kernels/limiter/a.hpp", "kernels/core/b.hpp"),
        ("kernels/equations/a.hpp", "kernels/physics/b.hpp"),
        ("kernels/physics/euler/a.hpp", "kernels/physics/euler/b.hpp"),
        ("kernels/physics/a.hpp", "kernels/physics/contract/b.hpp"),
        ("src/equations/a.cpp", "kernels/registered_equations.hpp"),
        ("src/time/a.cpp", "src/space/terms/b.hpp"),
        ("drivers/bench/a.cpp", "src/run/b.hpp"),
        ("kernels/core/a.hpp", "fmt/format.h"),
    ],
)
def test_an_include_of_the_same_or_an_earlier_layer_passes(tmp_path: Path, path: str, target: str) -> None:
    result = check(tmp_path, {path: f'#include "{target}"\n'})
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("path", "target", "reason"),
    [
        ("kernels/method/a.hpp", "kernels/terms/b.hpp", "but kernels/terms comes after kernels/method"),
        ("kernels/formula/a.hpp", "src/base/b.hpp", "but src/base comes after kernels/formula"),
        ("kernels/core/a.hpp", "drivers/b.hpp", "but drivers comes after kernels/core"),
        ("src/time/a.cpp", "src/analysis/b.hpp", "but src/analysis comes after src/time"),
        ("src/space/kernels/a.cpp.in", "src/solver/b.hpp", "but src/solver comes after src/space"),
        ("src/run/a.cpp", "drivers/b.hpp", "but drivers comes after src/run"),
        ("src/run/a.cpp", "src/other/b.hpp", "which is in no layer"),
        ("kernels/terms/a.hpp", "kernels/physics/euler/b.hpp", "which only kernels/physics/euler may"),
        ("kernels/physics/a.hpp", "kernels/physics/euler/b.hpp", "which only kernels/physics/euler may"),
        ("kernels/physics/new/a.hpp", "kernels/physics/euler/b.hpp", "which only kernels/physics/euler may"),
    ],
)
def test_a_planted_include_fails(tmp_path: Path, path: str, target: str, reason: str) -> None:
    result = check(tmp_path, {path: f'#pragma once\n#include "{target}"\n'})
    assert result.returncode == 1
    assert f"{path}:2: includes {target}, {reason}" in result.stderr


@pytest.mark.parametrize("line", ['#include "../time/b.hpp"', "#  include <src/time/b.hpp>"])
def test_other_spellings_of_an_include_are_checked(tmp_path: Path, line: str) -> None:
    result = check(tmp_path, {"src/space/a.hpp": line, "src/time/b.hpp": ""})
    assert result.returncode == 1
    assert "src/space/a.hpp:1: includes src/time/b.hpp" in result.stderr


@pytest.mark.parametrize("path", ["kernels/other/a.hpp", "src/timers/a.cpp", "src/a.cpp"])
def test_a_file_outside_the_layers_fails(tmp_path: Path, path: str) -> None:
    result = check(tmp_path, {path: ""})
    assert result.returncode == 1
    assert f"{path}: is in no layer" in result.stderr


def test_a_folder_that_is_no_checkout_does_not_pass(tmp_path: Path) -> None:
    assert subprocess.run([sys.executable, CHECK, tmp_path], capture_output=True).returncode == 2
