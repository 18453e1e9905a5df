"""Help, the small commands, and input that is refused before anything is written."""

import os
import pty
import re
import resource
import tomllib

import pytest
from run_files import SHEAR, digests, messages, names, settings, summary


def test_every_command_has_an_example(billow):
    overview = billow("--help").stdout
    commands = re.findall(r"^  (\w+) ", overview.split("Subcommands:")[1].split("\n\n")[0], re.MULTILINE)
    assert {"run", "cases", "check", "converge", "sweep", "info"} <= set(commands)
    for command in commands:
        assert re.search(rf"Examples?:\n +billow {command}", billow(command, "--help").stdout), command


def test_info_names_the_build_and_kokkos_flags_pass_through(billow):
    result = billow("info", "--kokkos-num-threads=2", "--kokkos-speed=11")
    assert "ignores --kokkos-speed=11" in result.stderr
    lines = result.stdout.splitlines()
    info = {key: value.strip() for key, value in (line.split(":", 1) for line in lines)}
    assert {"version", "back end", "device", "vector width", "MPI", "HDF5"} <= set(info)
    assert billow("--version").stdout == f"billow {info['version']}\n"
    assert info["threads"] == ("2" if info["back end"] == "OpenMP" else "1")
    assert info["back end"] != "OpenMP" or "num-threads" not in result.stderr


def test_a_printed_case_is_the_built_in_one(billow, tmp_path):
    assert re.search(r"^sod +\S", billow("cases").stdout, re.MULTILINE)
    (tmp_path / "copy.toml").write_text(billow("cases", "sod").stdout)
    assert billow("check", "copy.toml").stdout == billow("check", "sod").stdout


def test_check_prints_a_case_with_its_nodes_and_memory(billow, tmp_path):
    text = billow("check", *SHEAR, *settings("operator.order=4")).stdout
    assert tomllib.loads(text)["mesh"]["blocks"] == [7, 5]
    assert tomllib.loads(text)["equation"]["prandtl"] == 0.72 and "\n# min_dt: " in text
    assert f"# nodes: {7 * 5 * 25}\n" in text
    assert re.search(r"# memory needed: [\d.]+ [kMG]B", text)
    assert names(tmp_path) == []


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([], "a command is needed"),
        (["rnu", "sod"], "'rnu' (did you mean run?)"),
        (["run", "sod", "--ouput", "here"], "'--ouput' (did you mean --output?)"),
        (["run", "sod", "--set", "time.end=1", "mesh.blocks=3"], "a --set of its own"),
        (["run"], "CASE is required"),
        (["run", "no-such-case"], "no-such-case"),
        (["run", "sod", "--fast"], "--fast"),
        (["run", "sod", "--output", ""], "--output"),
        (["run", "sod", "--wall-time", "10"], "11:50:00"),
        (["run", "sod", "--exchange", "pigeon"], "device"),
        (["run", "sod", "--set", "mesh.blokcs=4"], "blokcs"),
        (["run", "sod", "--set", "initial.density=x"], "density"),
        (["check", "sod", "--set", "initial.density=x"], "density"),
        (["run", "sod", "--restart", "missing.h5"], "missing.h5"),
        (["cases", "sad"], "sod"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(billow, tmp_path, arguments, complaint):
    assert complaint in billow(*arguments, status=2).stderr
    assert names(tmp_path) == []


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--fast"], "--fast"),
        (settings("mesh.blocks=2"), "ranks"),
        (settings("initial.pressure=x > 5.9 ? -1 : 1"), "pressure"),  # Only the last rank can see this.
    ],
)
def test_bad_input_on_three_ranks_is_reported_once(billow, tmp_path, arguments, complaint):
    result = billow("run", "sod", *arguments, ranks=3, status=2)
    assert len(messages(result)) == 1
    assert complaint in result.stderr
    assert names(tmp_path) == []


@pytest.mark.parametrize(("command", "ranks"), [("check", 1), ("run", 2)])
def test_bad_initial_data_are_traced_to_their_line_and_place(billow, tmp_path, command, ranks):
    lines = ["[equation]", "name = 'euler'", "[mesh]", "x = [0, 4]", "blocks = 4", "[time]", "end = 1"]
    lines += ["[initial]", "density = 1", "pressure = 'x > 3 ? -2 : 1'"]
    (tmp_path / "tube.toml").write_text("\n".join(lines))
    assert messages(billow(command, "tube.toml", ranks=ranks, status=2)) == [
        "billow: tube.toml:10: initial.pressure is -2 at x = 3; it must be positive"
    ]


@pytest.mark.parametrize("command", [["check"], ["run"], ["sweep", "--vary", "mesh.blocks=2,3"]])
def test_a_setting_without_effect_gets_one_warning(billow, command):
    result = billow(*command, "sod", *settings("operator.nodes=65", "time.end=0"))
    assert result.stderr.count("operator.nodes has no effect") == 1


def test_a_mesh_too_large_is_refused_with_its_size(billow, tmp_path):
    huge = ["kelvin-helmholtz", *settings("mesh.blocks=100000")]
    assert re.search(r"160000000000 nodes needs [\d.]+ TB", billow("run", *huge, status=2).stderr)
    checked = billow("check", *huge)
    assert "# nodes: 160000000000" in checked.stdout
    assert "not checked" in checked.stderr

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    large = ["kelvin-helmholtz", *settings("mesh.blocks=1000")]
    assert "ulimit -v" in billow("run", *large, status=2, preexec_fn=limit_memory).stderr
    assert names(tmp_path) == []


def test_earlier_results_stay_unless_told_otherwise(billow, tmp_path):
    folder = tmp_path / "output" / "kelvin-helmholtz"
    billow("run", *SHEAR)
    (folder / "snapshot_00001.png").write_text("the user's own")
    before = digests(folder)
    assert "--overwrite" in billow("run", *SHEAR, status=2).stderr
    assert digests(folder) == before

    billow("run", *SHEAR, *settings("time.end=0.05"), "--overwrite")
    assert names(folder, "snap*") == ["snapshot_00000.h5", "snapshot_00001.h5", "snapshot_00001.png"]
    assert summary(folder)["time"] == 0.05


def test_a_log_gets_plain_lines_and_quiet_gets_none(billow):
    log = billow("run", *SHEAR).stdout
    assert "\r" not in log and "\033" not in log
    assert 5 <= len(re.findall(r"^ *\d+%  [\d:]+ left", log, re.MULTILINE)) <= 10
    quiet = billow("run", *SHEAR, "--overwrite", "--quiet")
    assert quiet.stdout + quiet.stderr == ""


def test_a_terminal_gets_a_bar_with_the_time_left(billow):
    screen, terminal = pty.openpty()
    billow("run", *SHEAR, wrapper=["env", "TERM=xterm"], stdout=terminal, stderr=terminal)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen)
    os.close(terminal)
    assert re.search(r"\r\033\[K\[#*\.+\] +\d+%  [\d:]+ left", shown)


def test_the_mapping_is_printed_with_a_warning_for_crowded_cores(billow):
    core = min(os.sched_getaffinity(0))
    result = billow("run", *SHEAR, ranks=2, wrapper=["taskset", "-c", str(core)])
    assert re.findall(rf"^rank (\d): .*1 thread on core {core},", result.stdout, re.MULTILINE) == ["0", "1"]
    assert result.stderr.count("oversubscribed") == 1


def test_lone_runs_do_not_share_open_mpis_temporary_folder(billow, tmp_path):
    """Runs side by side would remove it under each other. Here a file stands in its place."""
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    shared = temporary / f"ompi.{os.uname().nodename.split('.')[0]}.{os.getuid()}"
    shared.touch()
    billow("run", *SHEAR, wrapper=["env", f"TMPDIR={temporary}"])
    assert list(temporary.iterdir()) == [shared]
