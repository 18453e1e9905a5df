"""No command replaces or removes a file that Billow did not write, and an edited table loses nothing."""

import csv
import io
import shutil
import subprocess

import h5py
import pytest

LAKE = """
[equation]
name = "shallow-water"
[mesh]
x = [0, 1]
blocks = 4
[initial]
depth = "1 + 0.1*sin(2*pi*x)"
[time]
end = 0.1
dt = "1/300"
[output]
diagnostics_every = 1
"""
GAUGE = ["--set", "gauges.pier=0.3"]
BENT = ["--set", "mesh.y=[0,1]", "--set", "mesh.map=['box.x + 0.01*sin(2*pi*box.y)', 'box.y']"]
LONGER = ["--restart", "latest", "--set", "time.end=0.2"]
MEASURED = "time,pier.depth\n0,1.02\n0.1,0.97\n"
WAYS = [[], ["--overwrite"], ["--restart", "latest"], ["--restart", "latest", "--overwrite"]]


@pytest.fixture
def run(billow, tmp_path):
    (tmp_path / "lake.toml").write_text(LAKE)
    (tmp_path / "run").mkdir()
    return lambda *more, to="run", **options: billow("run", "lake.toml", "--output", to, *more, **options)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def cells(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    "name",
    [
        "gauges.csv",
        "diagnostics.csv",
        "summary.json",
        "solution.xdmf",
        "mesh.h5",
        "snapshot_00001.h5",
        "restart_000000007.h5",
    ],
)
def test_a_users_file_is_in_the_way_of_every_run(run, tmp_path, name):
    path = tmp_path / "run" / name
    if name in ("mesh.h5", "snapshot_00001.h5"):
        with h5py.File(path, "w") as file:
            file["points"] = [1.0, 2.0]
    else:
        path.write_text(MEASURED)
    before = contents(path.parent)
    for way in WAYS:
        assert name in run(*BENT, "--set", "gauges.pier=[0.3, 0.5]", *way, status=2).stderr
    assert contents(path.parent) == before


def test_a_run_leaves_alone_the_names_that_it_does_not_need(run, tmp_path):
    mine = dict.fromkeys(
        ["gauges.csv", "mesh.h5", "mesh_copy.msh", "gauges.csv.partial-notes"], MEASURED.encode()
    )
    for name, text in mine.items():
        (tmp_path / "run" / name).write_bytes(text)
    for way in WAYS:
        run(*way)
    assert "gauges.csv" in run(*LONGER, *GAUGE, status=2, ranks=2).stderr
    assert contents(tmp_path / "run").items() > mine.items()


def test_a_runs_own_files_go_with_it(run, tmp_path):
    run(*BENT, "--set", "gauges.pier=[0.3, 0.5]")
    assert run("--overwrite").stderr == ""
    assert not {"gauges.csv", "mesh.h5"} & set(contents(tmp_path / "run"))


def test_a_table_that_the_case_reads_stays_though_billow_wrote_it(run, tmp_path):
    run(*GAUGE)
    before = (tmp_path / "run/gauges.csv").read_bytes()
    fed = ["--set", "data.q={file='run/gauges.csv', column='pier.depth'}", "--set", "source.mass=q(t)"]
    assert "data.q: the case reads" in run(*fed, *GAUGE, "--overwrite", status=2).stderr
    run(*fed, "--overwrite")
    assert (tmp_path / "run/gauges.csv").read_bytes() == before


@pytest.mark.skipif(not shutil.which("gmsh"), reason="needs Gmsh")
def test_only_billows_copy_of_a_mesh_is_replaced(billow, tmp_path):
    for name, width in (("a", 1), ("b", 2), ("c", 3)):
        (tmp_path / f"{name}.geo").write_text(
            f'SetFactory("OpenCASCADE"); Rectangle(1) = {{0, 0, 0, {width}, 1}};'
            "Transfinite Curve{:} = 3; Transfinite Surface{1}; Recombine Surface{1};"
            'Physical Curve("rim") = {1:4}; Physical Surface("water") = {1};\n'
        )
        subprocess.run(["gmsh", "-2", f"{name}.geo"], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "pond.toml").write_text(
        LAKE.replace("x = [0, 1]\nblocks = 4", "") + '[boundary]\nrim = "wall"'
    )
    copy = tmp_path / "run/mesh_copy.msh"

    def run_on(mesh, **options):
        return billow(
            "run", "pond.toml", "--output", "run", "--overwrite", "--set", f"mesh.file={mesh}", **options
        )

    run_on("a.msh")
    run_on("b.msh")
    assert copy.read_bytes() == (tmp_path / "b.msh").read_bytes()
    shutil.copy(tmp_path / "c.msh", copy)
    assert "mesh_copy.msh" in run_on("a.msh", status=2).stderr
    run_on("run/mesh_copy.msh")
    assert "mesh_copy.msh" in run_on("a.msh", status=2).stderr
    assert copy.read_bytes() == (tmp_path / "c.msh").read_bytes()


def written(table, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(table)
    return text.getvalue()


def with_numbers(table, spell):
    return [table[0], *([spell(cell) for cell in row] for row in table[1:])]


SAVED_AGAIN = {
    "mark-and-crlf": lambda table: written(table).encode("utf-8-sig"),
    "quotes": lambda table: written(table, quoting=csv.QUOTE_ALL).encode(),
    "semicolons": lambda table: written(
        with_numbers(table, lambda c: c.replace(".", ",")), delimiter=";"
    ).encode(),
    "utf-16-tabs": lambda table: written(table, delimiter="\t").encode("utf-16"),
    "no-last-line-end": lambda table: written(table, lineterminator="\n")[:-1].encode(),
    "sorted-and-padded": lambda table: written([[*r, ""] for r in [table[0], *table[:0:-1], [""]]]).encode(),
}


@pytest.mark.parametrize("how", SAVED_AGAIN)
def test_a_table_that_was_saved_again_goes_on_as_if_it_had_not_been(run, tmp_path, how):
    run(*GAUGE)
    shutil.copytree(tmp_path / "run", tmp_path / "untouched")
    for name in ("diagnostics.csv", "gauges.csv"):
        path = tmp_path / "run" / name
        path.write_bytes(SAVED_AGAIN[how](cells(path)))
    assert run(*GAUGE, *LONGER).stderr == ""
    run(*GAUGE, *LONGER, to="untouched")
    found, expected = contents(tmp_path / "run"), contents(tmp_path / "untouched")
    assert found | {"summary.json": b""} == expected | {"summary.json": b""}


@pytest.mark.parametrize("end", ["4/300", "5/300"], ids=["rounded-down", "rounded-up"])
def test_rounding_neither_loses_nor_repeats_a_row(run, tmp_path, end):
    run(*GAUGE, "--set", f"time.end={end}")
    path = tmp_path / "run/gauges.csv"
    path.write_text(written(with_numbers(cells(path), lambda cell: f"{float(cell):.4f}")))
    run(*GAUGE, "--restart", "latest")
    assert [float(row[0]) for row in cells(path)[1:]] == pytest.approx([k / 300 for k in range(31)], abs=1e-4)


@pytest.mark.parametrize("way", [LONGER, ["--overwrite"]], ids=["restart", "overwrite"])
@pytest.mark.parametrize("added", ["7", "=B2*2"], ids=["number", "formula"])
def test_what_a_user_added_is_kept_aside(run, tmp_path, way, added):
    run(*GAUGE)
    edits = {}
    for name in ("diagnostics", "gauges"):
        heading, *rows = cells(tmp_path / f"run/{name}.csv")
        edits[name] = written([[*heading, "mine"], *([*row, added] for row in rows)], lineterminator="\n")
        (tmp_path / f"run/{name}.csv").write_text(edits[name])
    said = run(*GAUGE, *way).stderr
    for name, text in edits.items():
        assert f"{name}.kept-1.csv" in said
        assert (tmp_path / f"run/{name}.kept-1.csv").read_text() == text
        assert len(cells(tmp_path / f"run/{name}.csv")) == (62 if way == LONGER else 32)
    assert run(*GAUGE, "--restart", "latest", "--set", "time.end=0.3").stderr == ""


def test_no_cell_is_a_formula(billow, run, tmp_path):
    names = ["=1+1", "+a", "-5m", "@b", " =c", "d;=e"]
    (tmp_path / "lake.toml").write_text(LAKE + "[gauges]\n" + "".join(f'"{name}" = 0.5\n' for name in names))
    run()
    run(*LONGER)
    heading, *rows = cells(tmp_path / "run/gauges.csv")
    assert heading[1::3] == [f"{name}.depth" for name in ("'=1+1", "'+a", "'-5m", "'@b", "' =c", "d;'=e")]
    assert len(rows) == 61 and "nan" not in rows[0]

    billow("sweep", "lake.toml", "--vary", "initial.velocity_x=-0.1,-x/9,+1e-2", "--output", "study")
    assert [row[0] for row in cells(tmp_path / "study/sweep.csv")[1:]] == ["-0.1", "'-x/9", "+1e-2"]


def test_a_study_spares_a_users_table(billow, run, tmp_path):
    sweep = ["sweep", "lake.toml", "--vary", "mesh.blocks=2,3", "--output", "run"]
    table = tmp_path / "run/sweep.csv"
    table.write_text(MEASURED)
    assert "sweep.csv" in billow(*sweep, "--overwrite", status=2).stderr
    assert contents(tmp_path / "run") == {"sweep.csv": MEASURED.encode()}

    table.unlink()
    billow(*sweep)
    assert billow(*sweep).stderr == ""
    notes = written([[*row, "a note"] for row in cells(table)]).encode()
    table.write_bytes(notes)
    assert "sweep.kept-1.csv" in billow(*sweep).stderr
    assert (tmp_path / "run/sweep.kept-1.csv").read_bytes() == notes


@pytest.mark.parametrize("command", ["selftest", "bench"])
def test_a_report_replaces_no_other_file(billow, tmp_path, command):
    (tmp_path / "mine.json").write_text('{"results": []}')
    assert "mine.json" in billow(command, "--json", "mine.json", status=2).stderr
    assert contents(tmp_path) == {"mine.json": b'{"results": []}'}
