"""The command line."""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from .fields import Colours, animate, plot_field
from .figures import distinct_names
from .floods import plot_flood, start_of
from .gauges import plot_gauges
from .histories import plot_history
from .rasters import write_geotiff
from .results import ResultError, Run, Snapshot
from .spectra import plot_spectrum
from .studies import plot_tables
from .surfaces import plot_mesh

EXAMPLES = """examples:
  billow-plot output/kelvin-helmholtz
  billow-plot output/kelvin-helmholtz --field vorticity --diverging --time 3
  billow-plot output/kelvin-helmholtz --animate -o density.gif
  billow-plot output/galewsky --field relative_vorticity --diverging --globe 0 60
  billow-plot output/dp output/central --history entropy,enstrophy
  billow-plot output/harbour --gauges --measured pier.csv
  billow-plot output/harbour --flood
  billow-plot output/harbour --field max_depth -o flood.tif --geotiff
  billow-plot output/burgers-manufactured-converge/converge.csv
"""
COLOUR_OPTIONS = {"scale", "limits", "colormap", "globe"}
# The options that each kind of picture takes, beside --output and --dpi. Any other is an error.
OPTIONS = {
    "field": {"field", "time", "labels", *COLOUR_OPTIONS},
    "animation": {"animate", "field", "fps", *COLOUR_OPTIONS},
    "history": {"history", "labels"},
    "spectrum": {"spectrum", "time", "labels"},
    "mesh": {"mesh", "globe"},
    "gauges": {"gauges", "field", "measured", "labels"},
    "flood": {"flood", "field", "time", "scale", "limits", "colormap"},
    "geotiff": {"geotiff", "field", "time"},
    "table": {"field"},
}


def positive_integer(text: str) -> int:
    if int(text) <= 0:
        raise ValueError(text)
    return int(text)


def _comma_list(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="billow-plot",
        description="Draws Billow's output, and prints the picture's path. By default, the last snapshot's "
        "first variable.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="output directories, snapshots or CSV tables")
    add("-o", "--output", type=Path, metavar="FILE", help="the picture; by default beside the first input")
    add("--field", metavar="NAME", help="the field to draw, or the variable of a convergence table")
    add("--time", type=float, help="take each directory's snapshot nearest to this time")
    add("--labels", type=_comma_list, metavar="A,B", help="names of the inputs, in place of their paths")
    add("--limits", type=float, nargs=2, metavar=("LOW", "HIGH"), help="of the scale")
    add("--colormap", metavar="NAME", help="one of matplotlib's")
    add("--globe", type=float, nargs=2, metavar=("LON", "LAT"), help="a sphere from above there, in degrees")
    add("--measured", type=Path, metavar="FILE", help="series to draw under the gauges")
    add("--dpi", type=positive_integer, default=100, help="pixels per inch (100)")
    add("--fps", type=positive_integer, help="frames per second of an animation (10)")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--log", dest="scale", action="store_const", const="log", help="a logarithmic scale")
    add("--diverging", dest="scale", action="store_const", const="diverging", help="a scale centred on zero")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--history", type=_comma_list, nargs="?", const=[], metavar="A,B", help="columns of diagnostics.csv")
    add("--spectrum", action="store_const", const=True, help="kinetic energy by wavenumber")
    add("--mesh", action="store_const", const=True, help="the blocks and the named sides")
    add("--gauges", type=_comma_list, nargs="?", const=[], metavar="A,B", help="from gauges.csv")
    add("--flood", action="store_const", const=True, help="where water has been, over shaded terrain")
    add("--geotiff", action="store_const", const=True, help="the field's values as a raster, for a GIS")
    add("--animate", action="store_const", const=True, help="every snapshot, as .gif or through ffmpeg")
    return parser


def _kind(arguments: argparse.Namespace) -> str:
    """The kind of picture, once the options are seen to fit it and the inputs."""
    given = {name for name in set.union(*OPTIONS.values()) if getattr(arguments, name) is not None}
    flags = {"animate": "animation"} | {name: name for name in OPTIONS if name in OPTIONS[name] - {"field"}}
    kind = next((flags[name] for name in given if name in flags), "field")
    if arguments.paths[0].suffix.lower() == ".csv":
        kind = "table"
    for path in arguments.paths:
        if not path.exists():
            raise ResultError(f"{path} does not exist")
    if extra := sorted(given - OPTIONS[kind]):
        option = arguments.scale if extra[0] == "scale" else extra[0]
        raise ResultError(f"--{option} does not apply to a picture of the kind '{kind}'")
    if arguments.time is not None and not any(path.is_dir() for path in arguments.paths):
        raise ResultError("--time chooses among the snapshots of a directory, and none is given")
    if arguments.labels is not None and len(arguments.labels) != len(arguments.paths):
        raise ResultError(f"--labels needs one name for each of the {len(arguments.paths)} inputs")
    if arguments.colormap is not None and arguments.colormap not in matplotlib.colormaps:
        raise ResultError(f"matplotlib has no colormap '{arguments.colormap}'; try viridis, magma or RdBu_r")
    if kind in ("animation", "mesh", "flood", "geotiff") and len(arguments.paths) > 1:
        raise ResultError(f"--{'animate' if kind == 'animation' else kind} takes one directory")
    first: Path = arguments.paths[0]
    if (
        arguments.globe
        and "sphere" not in (Run(first).at() if first.is_dir() else Snapshot(first)).case["mesh"]
    ):
        raise ResultError(f"--globe needs a sphere, and {first} is not on one")
    return kind


def _figure(kind: str, arguments: argparse.Namespace, colours: Colours) -> tuple[Figure, str]:
    """The picture, and the stem of its file's name."""
    paths: list[Path] = arguments.paths
    if kind == "table":
        return plot_tables(paths, arguments.field), paths[0].stem
    if kind == "history":
        return plot_history([Run(path) for path in paths], arguments.history, arguments.labels), kind
    if kind == "gauges":
        runs = [Run(path) for path in paths]
        return plot_gauges(
            runs, arguments.gauges, arguments.field, arguments.measured, arguments.labels
        ), kind
    snapshots = [Run(path).at(arguments.time) if path.is_dir() else Snapshot(path) for path in paths]
    labels = arguments.labels or (distinct_names(paths) if len(paths) > 1 else None)
    if kind == "mesh":
        return plot_mesh(snapshots[0], colours.globe), kind
    if kind == "flood":
        return plot_flood(snapshots[0], arguments.field, colours, start_of(snapshots[0])), kind
    if kind == "spectrum":
        return plot_spectrum(snapshots, labels), kind
    name = arguments.field or snapshots[0].fields[0]
    return plot_field(snapshots, name, colours, labels), name


def _draw(arguments: argparse.Namespace) -> Path:
    kind = _kind(arguments)
    colours = Colours(arguments.scale or "linear", arguments.limits, arguments.colormap, arguments.globe)
    first: Path = arguments.paths[0]
    folder = first if first.is_dir() else first.parent
    output: Path | None = arguments.output
    if kind == "animation":
        run = Run(first)
        name = arguments.field or run.at().fields[0]
        output = output or folder / f"{name}.gif"
        output.parent.mkdir(parents=True, exist_ok=True)
        animate(run, output, name, colours, arguments.fps or 10, arguments.dpi)
        return output

    if kind == "geotiff":
        snapshot = Run(first).at(arguments.time) if first.is_dir() else Snapshot(first)
        name = arguments.field or snapshot.fields[0]
        output = output or folder / f"{name}.tif"
        output.parent.mkdir(parents=True, exist_ok=True)
        write_geotiff(snapshot, name, output)
        return output

    formats = FigureCanvasBase.get_supported_filetypes()
    if output is not None and output.suffix[1:].lower() not in formats:
        raise ResultError(f"the name {output} must end in one of .{', .'.join(formats)}")
    figure, stem = _figure(kind, arguments, colours)
    output = output or folder / f"{stem}.png"
    output.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(output, dpi=arguments.dpi)
    return output


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status, as `billow` has them: 2 for bad input, 4 if the picture cannot be written."""
    try:
        print(_draw(_parser().parse_args(argv)))
    except ResultError as error:
        print(f"billow-plot: {error}", file=sys.stderr)
        return 2
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"billow-plot: the picture could not be written: {error}", file=sys.stderr)
        return 4
    return 0
