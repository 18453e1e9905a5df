"""Numbers and pictures that several studies take from a run."""

from collections.abc import Callable

import numpy as np
from billow_plot import Run, Snapshot

from ..answers import Array
from ..report import Report, scientific


def relative_l1(snapshot: Snapshot, exact: Array, inside: object = True) -> float:
    """∫|error| / ∫|exact| of the density or depth, over the nodes where `inside` holds."""
    error = np.abs(snapshot[snapshot.fields[0]] - exact)
    mask = np.asarray(inside)
    return snapshot.integrate(error * mask) / snapshot.integrate(np.abs(exact) * mask)


def drift(run: Run, total: str) -> float:
    """The largest relative change of a total over the run."""
    values = run.diagnostics[total]
    return float(np.max(np.abs(values / values[0] - 1)))


def change(run: Run, total: str) -> float:
    """The relative change of a total from the first step to the last."""
    values = run.diagnostics[total]
    return float(values[-1] / values[0] - 1)


Profile = Callable[[Array], Array]  # An answer for the density or depth, as a function of x or the radius.


class Findings:
    """Checks of single figures, which make one table."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._rows: list[list[str]] = []

    def near(self, case: str, what: str, value: float, expected: float, tolerance: float) -> None:
        self._report.at_most(
            abs(value - expected), tolerance, f"{case}: {what}, {value:.6g}, off {expected:.6g},"
        )
        self._add(case, what, value, f"{_brief(expected)} ± {_brief(tolerance, 2)}")

    def at_most(self, case: str, what: str, value: float, bound: float) -> None:
        self._report.at_most(value, bound, f"{case}: {what}")
        self._add(case, what, value, f"at most {_brief(bound)}")

    def shown(self, case: str, what: str, value: float, remark: str) -> None:
        """A figure that is not checked."""
        self._add(case, what, value, remark)

    def _add(self, case: str, what: str, value: float, expected: str) -> None:
        is_new = all(row[0] != f"`{case}`" for row in self._rows)
        self._rows.append([f"`{case}`" * is_new, what, _brief(value), expected])

    def publish(self, name: str) -> None:
        self._report.table(name, ["case", "measure", "Billow", "expected"], self._rows)


def _brief(value: float, digits: int = 4) -> str:
    if abs(value) < 1e-2:
        return scientific(value, min(digits, 3))
    return f"{value:.1f}".removesuffix(".0") if abs(value) >= 1000 else f"{value:.{digits}g}"
