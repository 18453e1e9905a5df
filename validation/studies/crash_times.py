"""Every row of the paper's tables of crash times."""

import math
from collections import Counter
from typing import NamedTuple

from ..report import NOT_RUN, Report
from ..runner import Effort, Mesh, Runner, completed
from .reference import reference_rows

END = "end"
# By case: the end time, and the steps per unit of time if the box were one gap wide.
SPANS = {"burgers-gaussian": (10, 100), "sod": (2, 42), "kelvin-helmholtz": (15, 6), "dam-break": (10, 17)}
# Here the paper and the independent solver do not even agree on whether a run crashes. It cannot while the
# solution is smooth, which it is until 1 / max(−∂u/∂x).
UNSETTLED = ("burgers-gaussian", "lax-friedrichs", "dg")
FIRST_SHOCK = math.sqrt(math.e / 2) / 10
QUICK_SECONDS, STANDARD_SECONDS = 2.5, 9  # The most that one row may cost.


class Entry(NamedTuple):
    mesh: Mesh
    scheme: str
    paper: str
    independent: str
    billow: str  # Empty if not run.


def _seconds(mesh: Mesh, row: dict[str, str]) -> float:
    """Roughly what the row costs on a slow core. It is a formula so that every machine runs the same rows."""
    end, steps_per_time = SPANS[row["case"]]
    expected, is_dg = row["independent"] or row["paper"], mesh.family == "dg"
    gaps = mesh.blocks * (mesh.order * (mesh.order + 1) / 3.5 if is_dg else mesh.nodes - 1)
    steps = (end if expected == END else float(expected)) * steps_per_time * gaps
    if row["case"] == "kelvin-helmholtz":
        return steps * mesh.line_nodes**2 * 1.3e-7
    return steps * (2e-5 + mesh.line_nodes * (1e-7 if is_dg else 2.2e-7))


def _effort(mesh: Mesh, row: dict[str, str]) -> Effort:
    seconds = _seconds(mesh, row)
    is_sample = mesh.order in (3, 8) and (row["independent"] or row["scheme"] == "dp")
    if is_sample and seconds <= QUICK_SECONDS:
        return Effort.QUICK
    # Whatever it costs, each table gets one whole row of finite differences.
    is_wanted = seconds <= STANDARD_SECONDS or (mesh.operator, mesh.nodes) == ("upwind 7", 17)
    return Effort.STANDARD if is_wanted else Effort.FULL


def agree(first: str, second: str) -> bool:
    """To 3%, or to the 0.01 that the paper's tables round to."""
    if END in (first, second) or "" in (first, second):
        return first == second
    return abs(float(first) - float(second)) <= max(0.03 * float(second), 0.01) + 1e-12


def _cell(entry: Entry) -> str:
    ours = NOT_RUN if not entry.billow else END if entry.billow == END else f"{float(entry.billow):.2f}"
    if entry.billow and not agree(entry.billow, entry.paper):
        ours = f"**{ours}**"
    return f"{ours} ({'; '.join(filter(None, [entry.paper, entry.independent]))})"


def _summary(case: str, entries: list[Entry]) -> list[object]:
    ran = [entry for entry in entries if entry.billow]
    dp, others = ([entry for entry in ran if (entry.scheme == "dp") == is_dp] for is_dp in (True, False))
    counts = [
        Counter(bool(entry.billow) for entry in entries),
        Counter(entry.billow == END for entry in dp),
        Counter((entry.billow == END) == (entry.paper == END) for entry in others),
        Counter(agree(entry.billow, entry.paper) for entry in others),
        Counter(agree(entry.billow, entry.independent) for entry in others if entry.independent),
    ]
    return [f"`{case}`", *(f"{count[True]} of {count.total()}" for count in counts)]


def study(runner: Runner, report: Report) -> None:
    tables: dict[str, list[Entry]] = {}
    for mesh, row in reference_rows("crash-times.csv"):
        case, scheme, result = row["case"], row["scheme"], ""
        if _effort(mesh, row) <= runner.effort:
            settings = mesh.settings | {"scheme.name": scheme}
            if case == "dam-break" and scheme != "dp":
                settings["scheme.strength"] = 1
            run = runner.attempt(case, settings)
            result = END if completed(run) else repr(run.summary["time"])
            claim = f"{case}, {scheme}, {mesh}: {result}, where the paper has {row['paper']}"
            if row["independent"]:
                report.check(
                    agree(result, row["independent"]), f"{claim} and another solver {row['independent']}"
                )
            elif (case, scheme, mesh.family) != UNSETTLED:
                report.check((result == END) == (row["paper"] == END), claim)
            else:
                report.check(result == END or float(result) >= FIRST_SHOCK, f"{claim}, before any shock")
        tables.setdefault(case, []).append(Entry(mesh, scheme, row["paper"], row["independent"], result))

    header = ["case", "rows run", "`dp` reaches the end", "others: crash or not as in the paper"]
    header += ["others: the paper's time", "others: the independent time"]
    report.table("crash-summary", header, [_summary(case, entries) for case, entries in tables.items()])
    for case, entries in tables.items():
        schemes = dict.fromkeys(entry.scheme for entry in entries)
        cells = {(entry.mesh, entry.scheme): _cell(entry) for entry in entries}
        meshes = dict.fromkeys(entry.mesh for entry in entries)
        rows = [[mesh, *(cells[mesh, scheme] for scheme in schemes)] for mesh in meshes]
        report.table(f"crash-{case}", ["mesh", *(f"`{scheme}`" for scheme in schemes)], rows)


def limits_of_dp(runner: Runner, report: Report) -> None:
    """The dam break at degrees that the paper does not try."""
    degrees = (6, 7, 8) if runner.quick else (3, 4, 5, 6, 7, 8, 10, 12, 16)
    plain, limited = [], []
    for degree in degrees:
        settings = {"operator.order": degree, "time.end": 1.2}
        run = runner.attempt("dam-break", settings)
        report.check(completed(run) == (degree <= 6), f"degree {degree} has {run.summary['status']}")
        plain.append(END if completed(run) else f"{run.summary['time']:.2f}")
        run = runner.attempt("dam-break", settings | {"scheme.limiter": "positivity", "time.cfl": 0.5})
        report.check(completed(run), f"degree {degree} crashes with a limiter")
        limited.append(END if completed(run) else f"{run.summary['time']:.2f}")
    header = ["DG degree", *map(str, degrees)]
    report.table("limits-of-dp", header, [["`dp`", *plain], ["with `positivity`", *limited]])
