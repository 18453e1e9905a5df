"""What the pictures hold, and the command line."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import billow_plot
import numpy as np
import pytest
from billow_plot import Colours, Run
from billow_plot.command import main
from matplotlib.colors import LogNorm
from PIL import Image


def plot(*arguments):
    return main([str(argument) for argument in arguments])


def test_an_image_has_x_to_the_right_and_y_upward(plane):
    image = billow_plot.plot_field([Run(plane).at(0)], "pressure", Colours("log")).axes[0].images[0]
    rows, columns = image.get_array().shape
    x, y = -1 + 2 * (np.arange(columns) + 0.5) / columns, (np.arange(rows) + 0.5) / rows
    assert (image.origin, list(image.get_extent())) == ("lower", [-1, 1, 0, 4])
    assert np.abs(image.get_array() - (5 + x**6 + y[:, None] ** 5)).max() < 1e-9
    assert isinstance(image.norm, LogNorm)


def test_a_diverging_scale_is_centred_on_zero(plane):
    image = billow_plot.plot_field([Run(plane).at(0)], "pressure", Colours("diverging")).axes[0].images[0]
    assert image.get_clim() == pytest.approx((-7, 7))


def test_histories_overlay_the_change_of_each_run(tmp_path):
    for name, last in (("a", 3), ("_b", 1)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "diagnostics.csv").write_text(f"time,mass,entropy\n0,2,2\n1,{last},{last}\n")
    mass, entropy = billow_plot.plot_history([Run(tmp_path / "a"), Run(tmp_path / "_b")]).axes
    assert [list(line.get_ydata()) for line in mass.lines] == [[0, 0.5], [0, -0.5]]
    assert [list(line.get_ydata()) for line in entropy.lines] == [[0, 1], [0, -1]]
    assert [text.get_text().strip() for text in mass.get_legend().texts] == ["a", "_b"]


def test_convergence_has_a_line_per_series_with_its_order(solve):
    command = ("converge", "--vary", "operator.order=2,4", "--vary", "mesh.blocks=16,32")
    table = solve("burgers-manufactured", "time.end=0.1", "time.cfl=0.2", command=command) / "converge.csv"
    lines = billow_plot.plot_convergence([table]).axes[0].lines
    assert [float(line.get_label().split()[-1]) for line in lines] == pytest.approx([2.5, 4.5], abs=0.6)
    assert plot(table) == 0
    assert table.with_suffix(".png").exists()


def test_scaling_shows_efficiency_and_shares(tmp_path):
    table = tmp_path / "scaling.csv"
    header = "ranks,efficiency,compute_seconds,exchange_seconds,reduction_seconds,output_seconds"
    table.write_text(f"{header}\n1,1,8,0,0,2\n2,0.625,4,2,1,1\n")
    curves, shares = billow_plot.plot_scaling([table]).axes
    assert list(curves.lines[0].get_ydata()) == [100, 62.5]
    assert [bar.get_height() for bar in shares.patches[1::2]] == [50, 25, 12.5, 12.5]
    assert plot(table) == 0


def test_dispersion_shows_both_curves(tmp_path):
    table = tmp_path / "waves.csv"
    table.write_text("wavenumber,frequency,damping\n1,0.9,0.1\n2,1.5,0.4\n")
    frequency, damping = billow_plot.plot_dispersion([table]).axes
    assert [list(axes.lines[0].get_ydata()) for axes in (frequency, damping)] == [[0.9, 1.5], [0.1, 0.4]]
    assert plot(table) == 0


def test_each_kind_of_picture_goes_beside_its_run(plane, line, capsys):
    for arguments, picture in [
        ([plane], plane / "density.png"),
        ([plane, "--spectrum", "--time", 0], plane / "spectrum.png"),
        ([line, plane, "--history", "mass", "--labels", "1D,2D"], line / "history.png"),
        ([*line.glob("*.h5"), "--field", "pressure", "--log"], line / "pressure.png"),
    ]:
        assert plot(*arguments) == 0
        assert capsys.readouterr().out == f"{picture}\n"
        assert np.ptp(Image.open(picture)) == 255


def test_an_animation_has_a_frame_per_snapshot(line):
    assert plot(line, "--animate", "--dpi", 40) == 0
    assert Image.open(line / "density.gif").n_frames == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--field", "densty"], "it has density"),
        (["--history", "vorticity"], "choose from"),
        (["--history", "--log"], "--log does not apply"),
        (["--log", "--limits", 0, 1], "positive"),
        (["--field", "velocity_x", "--log", "--time", 0], "no value"),
        (["--spectrum", "--time", 0], "no kinetic energy"),
        (["--colormap", "plaid"], "no colormap"),
        (["--labels", "a,b"], "one name for each"),
        (["-o", "picture.doc"], "must end in"),
    ],
)
def test_bad_requests_say_what_is_wrong(line, capsys, arguments, message):
    assert plot(line, *arguments) == 2
    assert message in capsys.readouterr().err


def test_bad_paths(line, tmp_path):
    assert plot(tmp_path) == plot(tmp_path / "absent") == plot(line / "diagnostics.csv") == 2
    assert plot(line, "-o", line / "summary.json" / "picture.png") == 4


def test_pip_installs_a_command(line, tmp_path):
    source = shutil.copytree(Path(billow_plot.__file__).parents[1], tmp_path / "source")
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--quiet"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path, source], check=True
    )
    command = [tmp_path / "bin/billow-plot", line, "-o", tmp_path / "picture.svg"]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tmp_path)}, check=True)
    assert "<svg" in (tmp_path / "picture.svg").read_text()
