"""The paper's tables of crash times. They take hours, so a row that is not run keeps its recorded result."""

import csv
import math
from collections import Counter

from billow_plot.figures import panels
from matplotlib.figure import Figure

from .. import ROOT
from ..report import Report
from ..runner import Effort, Mesh, OutOfTime, Runner, completed
from .reference import reference_rows

END = "end"
# By case: the end time, and the steps per unit of time if the box were one gap wide.
SPANS = {"burgers-gaussian": (10, 100), "sod": (2, 42), "kelvin-helmholtz": (15, 6), "dam-break": (10, 17)}
# Here the paper and the independent solver do not even agree on whether a run crashes. It cannot while the
# solution is smooth, which it is until 1 / max(−∂u/∂x).
UNSETTLED = ("burgers-gaussian", "lax-friedrichs", "dg")
FIRST_SHOCK = math.sqrt(math.e / 2) / 10
QUICK_SECONDS, STANDARD_SECONDS = 2.5, 9  # The most that one row may cost.


KEYS = ("case", "scheme", "family", "order", "nodes", "blocks")
Row = dict[str, str]  # Those keys, and the times of "paper", "independent" and "billow", where there are any.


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
    return Effort.STANDARD if seconds <= STANDARD_SECONDS else Effort.FULL


def agree(first: str, second: str) -> bool:
    """To 3%, or to the 0.01 that the paper's tables round to."""
    if END in (first, second) or "" in (first, second):
        return first == second
    return abs(float(first) - float(second)) <= max(0.03 * float(second), 0.01) + 1e-12


def _recorded() -> dict[tuple[str, ...], str]:
    with (ROOT / "docs/data/crash-times.csv").open(newline="", encoding="utf-8") as file:
        return {tuple(row[key] for key in KEYS): row["billow"] for row in csv.DictReader(file)}


def _run(runner: Runner, report: Report, mesh: Mesh, row: Row) -> str:
    case, scheme = row["case"], row["scheme"]
    settings = mesh.settings | {"scheme.name": scheme}
    if case == "dam-break" and scheme != "dp":
        settings["scheme.strength"] = 1
    run = runner.attempt(case, settings)
    result = END if completed(run) else f"{run.summary['time']:.4g}"
    claim = f"{case}, {scheme}, {mesh}: {result}, where the paper has {row['paper']}"
    if row["independent"]:
        report.check(agree(result, row["independent"]), f"{claim} and another solver {row['independent']}")
    elif (case, scheme, mesh.family) != UNSETTLED:
        report.check((result == END) == (row["paper"] == END), claim)
    else:
        report.check(result == END or float(result) >= FIRST_SHOCK, f"{claim}, before any shock")
    return result


def _summary(case: str, rows: list[Row]) -> list[object]:
    ran = [row for row in rows if row["billow"]]
    dp, others = ([row for row in ran if (row["scheme"] == "dp") == is_dp] for is_dp in (True, False))
    counts = [
        Counter(bool(row["billow"]) for row in rows),
        Counter(row["billow"] == END for row in dp),
        Counter((row["billow"] == END) == (row["paper"] == END) for row in others),
        Counter(agree(row["billow"], row["paper"]) for row in others),
        Counter(agree(row["billow"], row["independent"]) for row in others if row["independent"]),
    ]
    return [f"`{case}`", *(f"{count[True]} of {count.total()}" for count in counts)]


def _draw(tables: dict[str, list[Row]]) -> Figure:
    figure, all_axes = panels(len(tables), (2.9, 3), len(tables))
    for axes, (case, rows) in zip(all_axes, tables.items(), strict=True):
        end = SPANS[case][0]
        for colour, scheme in enumerate(("lax-friedrichs", "van-leer-haenel", "central", "dp")):
            ran = [row for row in rows if row["billow"] and row["scheme"] == scheme]
            times = [
                [end if row[who] == END else float(row[who]) for row in ran] for who in ("paper", "billow")
            ]
            axes.plot(*times, f"C{colour}{'*' if scheme == 'dp' else '.'}", label=scheme)
        axes.plot([0, end], [0, end], color="0.7", linewidth=0.8, zorder=0)
        axes.set(title=case, xlabel="time reached in the paper")
    all_axes[0].set_ylabel("time reached by Billow")
    all_axes[0].legend(fontsize="small")
    return figure


def study(runner: Runner, report: Report) -> None:
    entries, recorded = reference_rows("crash-times.csv"), _recorded()
    for _, row in entries:
        row["billow"] = recorded.get(tuple(row[key] for key in KEYS), "")
    wanted = [(mesh, row) for mesh, row in entries if _effort(mesh, row) <= runner.effort]
    for mesh, row in sorted(wanted, key=lambda entry: (bool(entry[1]["billow"]), _seconds(*entry))):
        try:
            row["billow"] = _run(runner, report, mesh, row)
        except OutOfTime:  # Later rows may have been finished before.
            report.is_partial = True

    columns = [*KEYS, "billow", "paper", "independent"]
    report.data("crash-times", columns, [[row[column] for column in columns] for _, row in entries])
    tables = {case: [row for _, row in entries if row["case"] == case] for case in SPANS}
    header = ["case", "rows run", "`dp` reaches the end", "others: crash or not as in the paper"]
    header += ["others: the paper's time", "others: the independent time"]
    report.table("crash-summary", header, [_summary(case, rows) for case, rows in tables.items()])
    report.picture("crash-times", lambda: _draw(tables))


def limits_of_dp(runner: Runner, report: Report) -> None:
    """The dam break at degrees that the paper does not try."""
    degrees = (6, 7, 10) if runner.quick else (3, 4, 5, 6, 7, 8, 10, 12, 16)
    plain, limited = [], []
    for degree in degrees:
        settings = {"operator.order": degree, "time.end": 1.2 if runner.quick else 3}
        run = runner.attempt("dam-break", settings)
        report.check(completed(run) == (degree <= 6), f"degree {degree} has {run.summary['status']}")
        plain.append(END if completed(run) else f"{run.summary['time']:.2f}")
        run = runner.attempt("dam-break", settings | {"scheme.limiter": "positivity", "time.cfl": 0.5})
        report.check(completed(run), f"degree {degree} crashes with a limiter")
        limited.append(END if completed(run) else f"{run.summary['time']:.2f}")
    header = ["DG degree", *map(str, degrees)]
    report.table("limits-of-dp", header, [["`dp`", *plain], ["with `positivity`", *limited]])
