"""A restarted run goes on as if it had never stopped, or is refused with nothing changed."""

import json
import shutil
from pathlib import Path

import h5py
import pytest
from run_files import (
    SHEAR,
    assert_same_results,
    digests,
    flip_a_bit,
    messages,
    names,
    rows,
    series_times,
    settings,
    summary,
)

FORMAT_1 = Path(__file__).parent / "format-1"


@pytest.fixture
def whole(billow, tmp_path):
    """An uninterrupted run, of which the folder `run` is a copy."""
    billow("run", *SHEAR, "--output", "whole")
    shutil.copytree(tmp_path / "whole", tmp_path / "run")
    return tmp_path / "whole"


def restart(billow, source, *arguments, **options):
    return billow("run", *SHEAR, "--output", "run", "--restart", source, *arguments, **options)


def test_any_snapshot_on_any_ranks(billow, tmp_path, whole):
    for index, ranks in ((0, 1), (1, 3), (2, 4), (3, 1)):
        restart(billow, f"run/snapshot_{index:05}.h5", ranks=ranks)
        assert_same_results(tmp_path / "run", whole)
    restart(billow, "whole/snapshot_00001.h5")  # A copy of the folder's own.
    assert_same_results(tmp_path / "run", whole)


@pytest.mark.parametrize(
    "scheme",
    [
        settings("time.method=ssprk54", "time.cfl=0.4", "scheme.name=lax-friedrichs"),
        settings("time.cfl=0.5", "scheme.limiter=shock", "initial.pressure=x > 0 ? 9 : 0.1")
        + settings("boundary.x_min=wall", "boundary.x_max=outflow"),
    ],
    ids=["fixed-cfl", "limiter-and-boundaries"],
)
def test_other_schemes_restart_too(billow, tmp_path, scheme):
    billow("run", *SHEAR, *scheme, "--output", "whole")
    restart(billow, "latest", *scheme, "--wall-time", "0s", status=75, ranks=2)
    restart(billow, "latest", *scheme)
    assert_same_results(tmp_path / "run", tmp_path / "whole")


def test_a_new_folder_starts_at_the_snapshot(billow, tmp_path, whole):
    billow("run", *SHEAR, "--output", "branch", "--restart", whole / "snapshot_00002.h5")
    branch = tmp_path / "branch"
    assert digests(branch, "*.h5") == digests(whole, "snapshot_0000[23].h5")
    assert series_times(branch) == [0.2, 0.3]
    later = [row for row in rows(whole / "diagnostics.csv") if float(row["time"]) >= 0.2]
    assert rows(branch / "diagnostics.csv") == later
    assert summary(branch)["start_step"] == int(later[0]["step"])


def test_the_end_and_the_output_settings_may_change(billow, tmp_path, whole):
    folder = tmp_path / "run"
    restart(billow, "latest", *settings("time.end=0.4"))
    billow("run", *SHEAR, *settings("time.end=0.4"), "--output", "longer")
    assert rows(folder / "diagnostics.csv") == rows(tmp_path / "longer" / "diagnostics.csv")
    assert digests(folder, "*4.h5") == digests(tmp_path / "longer", "*4.h5") != {}

    restart(billow, "run/snapshot_00001.h5", *settings("time.end=0.2", "output.every=0.075"))
    assert series_times(folder) == [0, 0.1, 0.15, 0.2]
    assert len(names(folder, "*.h5")) == 4


def test_new_columns_join_the_old_ones(billow, tmp_path, whole):
    exact = settings(*(f"exact.{name}=1" for name in ("density", "velocity_x", "velocity_y", "pressure")))
    restart(billow, "latest", *exact, *settings("time.end=0.4"))
    table = rows(tmp_path / "run" / "diagnostics.csv")
    assert table[0]["l2_error_density"] == "nan"
    assert float(table[-1]["l2_error_density"]) > 0
    assert table[0].items() > rows(whole / "diagnostics.csv")[0].items()


def test_latest_starts_afresh_and_leaves_a_finished_run_alone(billow, tmp_path):
    restart(billow, "latest")
    before = digests(tmp_path / "run")
    assert summary(tmp_path / "run")["status"] == "completed"
    restart(billow, "latest")
    assert digests(tmp_path / "run") == before


def test_another_equation_mesh_or_state_is_refused_by_name(billow, tmp_path, whole):
    for change, complaints in (
        (["mesh.blocks=[5,7]", "mesh.y=[0,2]", "equation.gamma=1.3"], ["mesh.blocks", "mesh.y", "gamma"]),
        (["operator.order=4"], ["operator.order"]),
        (["operator.family=upwind"], ["operator.family"]),
        (["scheme.name=lax-friedrichs"], ["scheme.name"]),
        (["scheme.limiter=positivity", "time.cfl=0.5"], ["scheme.limiter"]),
        (["time.end=0.05"], ["time.end"]),
        (["scheme.strength=2"], ["later snapshots", "--overwrite"]),
    ):
        error = restart(billow, "run/snapshot_00001.h5", *settings(*change), status=2).stderr
        assert all(complaint in error for complaint in complaints), error
    assert (
        "equation.name"
        in billow("run", "dam-break", "--output", "run", "--restart", "latest", status=2).stderr
    )
    assert digests(tmp_path / "run") == digests(whole)


def test_topography_is_compared_by_value(billow):
    lake = ["run", "lake-at-rest", *settings("mesh.blocks=3", "time.end=0.02"), "--restart", "latest"]
    billow(*lake, *settings("define.hill=0.1", "equation.topography=hill * (x > 20)"))
    billow(*lake, *settings("equation.topography=x > 20 ? 0.1 : 0"))
    higher = settings("define.hill=0.2", "equation.topography=hill * (x > 20)")
    assert "equation.topography" in billow(*lake, *higher, status=2, ranks=3).stderr


def test_a_file_of_another_run_does_not_replace_results(billow, tmp_path, whole):
    other = settings("define.atwood=0.3")
    billow("run", *SHEAR, *other, "--output", "other")
    assert "--overwrite" in restart(billow, "other/snapshot_00001.h5", *other, status=2).stderr
    assert digests(tmp_path / "run") == digests(whole)


def test_latest_skips_damaged_files_with_a_warning(billow, tmp_path, whole):
    folder = tmp_path / "run"
    (folder / "restart_000099999.h5").write_bytes(b"")
    (folder / "snapshot_00003.h5").write_bytes((whole / "snapshot_00003.h5").read_bytes()[:-100])
    flip_a_bit(folder / "snapshot_00002.h5", "restart/state_3")
    result = restart(billow, "latest", ranks=3)
    assert result.stderr.count("is damaged") == 3
    assert "Restarting from 'run/snapshot_00001.h5'" in result.stdout
    assert_same_results(folder, whole)
    assert names(folder, "restart_*") == []

    for path in folder.glob("*.h5"):
        flip_a_bit(path, "density")
    assert "--overwrite" in restart(billow, "latest", status=2).stderr
    restart(billow, "latest", "--overwrite")
    assert_same_results(folder, whole)


def test_checksums_cover_arrays_attributes_and_order(billow, tmp_path, whole):
    def swap_rows(file):
        file["restart/state_0"][:2] = file["restart/state_0"][:2][::-1]

    def change_case(file):
        file.attrs.modify("case", file.attrs["case"].replace(b"0.6", b"0.7"))

    for change, complaint in (
        (lambda file: file.attrs.modify("time", 0.11), "checksum"),
        (lambda file: file["restart"].attrs.modify("next_dt", 1e-3), "checksum"),
        (lambda file: file["weights_y"].write_direct(file["y"][:]), "checksum"),
        (swap_rows, "checksum"),
        (change_case, "checksum"),
        (lambda file: file.pop("restart"), "damaged"),
        (lambda file: file.attrs.modify("format_version", 99), "format_version 99"),
    ):
        shutil.copy(whole / "snapshot_00001.h5", tmp_path / "edited.h5")
        with h5py.File(tmp_path / "edited.h5", "r+") as file:
            change(file)
        (message,) = messages(billow("run", *SHEAR, "--restart", "edited.h5", status=2))
        assert complaint in message
    assert not (tmp_path / "output").exists()


@pytest.mark.parametrize("name", ["snapshot_00001.h5", "restart_000000001.h5"])
def test_files_of_format_1_stay_readable(billow, tmp_path, name):
    """The first release wrote these files, continued.json too. Never write them anew."""
    again = ["run", FORMAT_1 / "case.toml", "--restart", FORMAT_1 / name]
    billow(*again, "--output", "adaptive")
    assert 0 < summary(tmp_path / "adaptive")["start_step"] < summary(tmp_path / "adaptive")["steps"]
    billow(*again, "--output", "run", "--set", "time.dt=0.002")
    expected = json.loads((FORMAT_1 / "continued.json").read_text())[name]
    # Another processor rounds differently.
    assert summary(tmp_path / "run")["diagnostics"] == pytest.approx(expected, rel=1e-9, abs=1e-12)
