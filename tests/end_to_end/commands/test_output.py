"""What the files hold, against the mathematics of the cases."""

import json
import math
import tomllib
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from run_files import SHEAR, assert_same_results, attribute, names, rows, series_times, settings, summary


def test_a_2d_snapshot_holds_the_initial_data_on_lobatto_nodes(billow, tmp_path):
    waves = settings("initial.density=2 + x * y", "initial.velocity_x=0", "initial.velocity_y=sin(pi*x)")
    billow("run", *SHEAR, *waves, *settings("mesh.y=[0,1]", "time.end=1e-3"), "--output", "run")
    with h5py.File(tmp_path / "run" / "snapshot_00000.h5") as file:
        fields = {"density", "velocity_x", "velocity_y", "pressure", "vorticity"}
        assert set(file) == fields | {"x", "y", "weights_x", "weights_y", "restart"}
        assert set(file.attrs) == {"format_version", "time", "step", "case"}
        assert (file.attrs["format_version"], file.attrs["time"], file.attrs["step"]) == (1, 0, 0)
        assert tomllib.loads(file.attrs["case"].decode())["mesh"]["blocks"] == [7, 5]

        nodes = (1 + np.array([-1, -(5**-0.5), 5**-0.5, 1])) / 2
        weights = np.array([1, 5, 5, 1]) / 12
        for axis, lower, length, blocks in (("x", -1, 2, 7), ("y", 0, 1, 5)):
            expected = lower + (np.arange(blocks)[:, None] + nodes).ravel() * length / blocks
            assert file[axis][:] == pytest.approx(expected, abs=1e-14)
            assert file[f"weights_{axis}"][:] == pytest.approx(np.tile(weights, blocks) * length / blocks)
        for name in fields:
            assert file[name].dtype == np.float64
            assert [dimension[0].name for dimension in file[name].dims] == ["/y", "/x"]

        x, y = np.meshgrid(file["x"], file["y"])
        assert file["density"][:] == pytest.approx(2 + x * y, abs=1e-11)
        assert file["vorticity"][:] == pytest.approx(np.pi * np.cos(np.pi * x), abs=0.03)


@pytest.mark.parametrize(
    ("every", "end", "times"),
    [
        (0.1, 0.35, [0, 0.1, 0.2, 0.3, 0.35]),
        (0, 0.2, [0, 0.2]),
        (5, 0.2, [0, 0.2]),
        ("pi/30", "pi/10", [0, math.pi / 30, 2 * (math.pi / 30), math.pi / 10]),
    ],
)
def test_output_times_are_hit_exactly(billow, tmp_path, every, end, times):
    billow("run", *SHEAR, *settings(f"output.every={every}", f"time.end={end}"), "--output", "run")
    folder = tmp_path / "run"
    snapshots = [f"snapshot_{index:05}.h5" for index in range(len(times))]
    assert names(folder) == ["diagnostics.csv", *snapshots, "solution.xdmf", "summary.json"]
    assert [attribute(folder / name, "time") for name in snapshots] == times
    assert series_times(folder) == times


def test_diagnostics_and_summary_agree_with_the_snapshots(billow, tmp_path):
    billow("run", *SHEAR, "--output", "run")
    folder = tmp_path / "run"
    table = {int(row["step"]): row for row in rows(folder / "diagnostics.csv")}
    report = summary(folder)
    at_snapshots = set()
    for path in folder.glob("*.h5"):
        with h5py.File(path) as file:
            row = table[file.attrs["step"]]
            at_snapshots.add(file.attrs["step"])
            assert float(row["time"]) == file.attrs["time"]
            assert float(row["min_density"]) == file["density"][:].min()
            mass = file["weights_y"][:] @ file["density"][:] @ file["weights_x"][:]
            assert float(row["mass"]) == pytest.approx(mass, rel=1e-14)
    assert list(table) == sorted(at_snapshots | set(range(0, report["steps"], 4)))
    totals = ["mass", "momentum_x", "momentum_y", "energy", "entropy", "kinetic_energy", "enstrophy"]
    assert list(table[0])[:10] == ["step", "time", "dt", *totals]

    assert (report["status"], report["time"], report["steps"]) == ("completed", 0.3, max(table))
    assert (report["nodes"], report["threads"], report["ranks"]) == (7 * 5 * 16, 1, 1)
    assert report["rhs_evaluations"] == 4 * (report["steps"] + report["rejected_steps"])
    assert report["diagnostics"]["entropy"] == float(table[max(table)]["entropy"])
    phases = [report[f"{phase}_seconds"] for phase in ("compute", "exchange", "reduction")]
    assert 0 < sum(phases) <= report["stepping_seconds"] + 1e-5  # Each is rounded to a microsecond.
    assert report["output_seconds"] > 0


def test_titles_and_paths_stay_text(billow, tmp_path):
    title = 'a <b> & "c" \\ ]]> é\n{0} %s'
    case = [*SHEAR, *settings("title=" + json.dumps(title))]
    folder = tmp_path / "nfs:50% d'été, <a> & {b}" / ("long" * 40) / ("path" * 40)
    billow("run", *case, "--output", folder, ranks=2)
    assert summary(folder)["title"] == title
    assert ElementTree.parse(folder / "solution.xdmf").find(".//Information").get("Value") == title
    billow("run", *case, "--output", "plain")
    assert_same_results(folder, tmp_path / "plain")


def test_a_long_series_is_whole_at_the_end(billow, tmp_path):
    many = settings("mesh.blocks=2", "time.end=0.121", "output.every=0.001")
    billow("run", "burgers-gaussian", *many, "--output", "run")
    assert series_times(tmp_path / "run") == [index / 1000 for index in range(122)]
