"""Columns of gauges.csv against time, over measured series."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .axis import Array
from .figures import add_legend, distinct_names, panels, plain
from .results import ResultError, Run

Series = tuple[Array, Array]
METRES = {"mm": 0.001, "cm": 0.01, "ft": 0.3048}


def _date(cell: object) -> float:
    text = re.sub(r"^(\d\d?)\.(\d\d?)\.(\d{4})", r"\3-\2-\1", str(cell).removesuffix("UTC").strip())
    moment = datetime.fromisoformat(re.sub(r"(?<![\d.])\d(?!\d)", r"0\g<0>", text.replace("/", "-")))
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def _cells(path: Path) -> list[list[str]]:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise ResultError(f"{path} cannot be read: {error}") from error
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    lines = [line.replace('"', "") for line in text.splitlines() if line.strip(",;\t ")]
    sample = next((line.strip() for line in reversed(lines) if line.lstrip()[0].isdigit()), "")
    # A blank does not part a date from its time, nor a heading from its unit.
    blanks = r"\s+(?![\s(\[]|\d+:)"
    delimiter = next((mark for mark in ("\t", ";", ", ") if mark in sample), None)
    delimiter = delimiter or (blanks if re.search(blanks, sample) else ",")
    return [[cell.strip() for cell in re.split(delimiter.rstrip(" "), line.strip("#% "))] for line in lines]


def read_measured(path: str | Path, start: object = None) -> dict[str, Series]:
    """The columns after the first, which has the times. A heading such as `pier (cm)` gives the unit.

    Dates count from `start`."""
    heading: list[str] = []
    times: list[float] = []
    rows: list[list[float]] = []
    for cells in _cells(Path(path)):
        time = _number(cells[0])
        if re.match(r"\d{4}[-/]\d+[-/]\d|\d+\.\d+\.\d{4}", cells[0]):
            if len(cells) > 1 and ":" in cells[1]:  # The time of day has a column of its own.
                heading = heading if rows else heading[1:]
                cells = [f"{cells[0]} {cells[1]}", *cells[2:]]
            if start is None:
                raise ResultError(f"{path} has dates, and the case has no time.start")
            try:
                time = _date(cells[0]) - _date(start)
            except ValueError as error:
                raise ResultError(f"{path}: {error}") from error
        if np.isfinite(time) and len(cells) > 1:
            times.append(time)
            rows.append([_number(cell) for cell in cells[1:]])
        elif not rows and len(cells) > 1:
            is_units = len(heading) == len(cells) - 1 and set(METRES) & set(cells) | {"m"} & set(cells)
            heading = (
                [f"{a} ({b})" for a, b in zip(heading, cells[1:], strict=True)] if is_units else cells[1:]
            )
    if not rows:
        raise ResultError(f"{path} has no rows of a time and values")
    measured = {}
    for k in range(max(map(len, rows))):
        title = heading[k] if k < len(heading) else str(k + 1)
        name, *rest = re.split(r"\s*[(\[]", title)
        unit = METRES.get(rest[-1].strip(")] ") if rest else "", 1.0)
        values = np.array([row[k] if k < len(row) else np.nan for row in rows])
        measured[name] = (np.array(times), unit * values)
    return measured


def plot_gauges(
    runs: Sequence[Run],
    names: Sequence[str] = (),
    variable: str | None = None,
    measured: str | Path | None = None,
    labels: Sequence[str] | None = None,
) -> Figure:
    """One panel per gauge or section, of the level or else its first column. Measured columns go to the
    gauges of their names, or if none has one, to the gauges in order."""
    columns = [column.split(".", 1) for column in runs[0].gauges if "." in column]
    usual = dict(reversed(columns)) | {name: kind for name, kind in columns if kind == "level"}
    having = [name for name, kind in columns if kind == variable] or [name for name, _ in columns]
    names = names or list(dict.fromkeys(having))
    kinds = {name: variable or usual.get(name, usual[columns[0][0]]) for name in names}
    for run in runs:
        for name, kind in kinds.items():
            if f"{name}.{kind}" not in run.gauges:
                raise ResultError(f"{run.directory} has no {name}.{kind}; it has {', '.join(run.gauges)}")
    series = read_measured(measured, runs[0].at().case["time"].get("start")) if measured else {}
    name_of = {f"{name}.{kind}": name for name, kind in kinds.items()}
    series = {name_of.get(heading, heading): values for heading, values in series.items()}
    if series and not set(series) & set(names):
        if len(series) != len(names):
            raise ResultError(
                f"choose the gauges that {measured} is of, or name its columns after them: {', '.join(names)}"
            )
        series = dict(zip(names, series.values(), strict=True))

    figure, all_axes = panels(len(names), (7.0, 2.2), 1 + (len(names) - 1) // 6)
    legend = list(
        labels or (distinct_names([run.directory for run in runs]) if len(runs) > 1 else ["Billow"])
    )
    for axes, name in zip(all_axes, names, strict=True):
        for run in runs:
            axes.plot(run.gauges["time"], run.gauges[f"{name}.{kinds[name]}"], linewidth=1.2)
        times = runs[0].gauges["time"]
        if name in series:
            when, values = series[name]
            shown = (when >= times[0]) & (when <= times[-1])
            axes.plot(when[shown], values[shown], ".", color="0.3", markersize=2.5, zorder=1)
        if name == next((each for each in names if each in series), names[0]):
            add_legend(axes, legend + ["measured"] * (name in series))
        axes.set(xlabel="t", ylabel=kinds[name])
        axes.set_title(plain(name), fontsize="medium", loc="left")
        axes.grid(alpha=0.3)
    return figure
