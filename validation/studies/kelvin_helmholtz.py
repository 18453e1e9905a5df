"""The Kelvin-Helmholtz instability: with each family of operators, and at rising density ratios."""

from functools import partial

from billow_plot import Colours, Run, Snapshot, draw_field, plot_history
from billow_plot.figures import panels
from matplotlib.figure import Figure

from ..report import Report, scientific
from ..runner import Effort, Mesh, Runner, completed
from .measures import drift

CASE = "kelvin-helmholtz"
ATWOOD_NUMBERS = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.975, 0.99)
COARSE = Mesh("dg", 3, 16)
PAPER_MESHES = (Mesh("dg", 6, 32), Mesh("upwind", 6, 8, 33))


def draw_grid(titled: list[tuple[str, Snapshot]], field: str, colours: Colours, columns: int) -> Figure:
    """Square pictures of one field on one scale."""
    figure, all_axes = panels(len(titled), (2.9, 2.85), columns)
    colours = colours.fitted([snapshot for _, snapshot in titled], field)
    for axes, (title, snapshot) in zip(all_axes, titled, strict=True):
        image = draw_field(axes, snapshot, field, colours)
        axes.set(xticks=[], yticks=[], xlabel="", ylabel="")
        axes.set_title(title, fontsize="medium")
    figure.colorbar(image, ax=all_axes, label=field, shrink=0.8, aspect=30)
    return figure


def _draw_cover(runner: Runner) -> Figure:
    """For the README: one billow rolls up and breaks. The flow has period 1 in x, so half the box serves."""
    settings = {"mesh.x": [0, 1], "mesh.blocks": [32, 64], "operator.order": 4}
    run = runner.solve(CASE, settings | {"time.end": 5, "output.every": 0.5})
    times = (2, 3, 4, 5)
    figure = Figure(figsize=(2.75 * len(times), 2.75))
    figure.subplots_adjust(0, 0, 1, 1, wspace=0.015)
    for axes, time in zip(figure.subplots(1, len(times)), times, strict=True):
        draw_field(axes, run.at(time), "density", Colours(limits=(0.35, 2.3), colormap="magma"))
        axes.set_ylim(0, 1)
        axes.set_axis_off()
    return figure


def operators(runner: Runner, report: Report) -> None:
    meshes = [Mesh("dg", 3, 32), Mesh("upwind", 6, 4, 33), Mesh("drp", 6, 4, 33)]
    runs: dict[str, Run] = {}
    rows = []
    for mesh in [Mesh("dg", 3, 8), Mesh("drp", 6, 2, 17)] if runner.quick else meshes:
        run = runner.solve(CASE, mesh.settings | {"output.every": 1, "output.diagnostics_every": 50})
        worst, entropy = max(drift(run, "mass"), drift(run, "energy")), run.diagnostics["entropy"]
        # The paper's yardstick: the step controller's relative tolerance, per unit of time.
        report.at_most(worst, 1e-6 * 15, f"{mesh}: the drift of the totals")
        report.check(entropy[-1] == entropy.min() < entropy[0], f"{mesh}: the entropy does not fall")
        rows.append([mesh, run.summary["steps"], scientific(worst), f"{entropy[-1] - entropy[0]:.3f}"])
        runs[mesh.operator] = run
    report.table("kelvin-helmholtz", ["mesh", "steps", "drift of totals", "change of entropy"], rows)
    titled = [(f"{name}, t = {time}", run.at(time)) for time in (3, 15) for name, run in runs.items()]
    report.picture("kelvin-helmholtz-operators", partial(draw_grid, titled, "density", Colours(), 3))
    history = partial(plot_history, [*runs.values()], ["mass", "energy", "entropy"], [*runs])
    report.picture("kelvin-helmholtz-history", history)
    report.picture("kelvin-helmholtz", partial(_draw_cover, runner))


def atwood_numbers(runner: Runner, report: Report) -> None:
    limited = {"scheme.limiter": "positivity", "time.cfl": 0.5}
    columns: dict[str, tuple[Mesh, dict[str, object]]] = {
        "`lax-friedrichs`": (COARSE, {"scheme.name": "lax-friedrichs"}),
        "`van-leer-haenel`": (COARSE, {"scheme.name": "van-leer-haenel"}),
        "`central`": (COARSE, {"scheme.name": "central"}),
        "`dp`": (COARSE, {"output.every": 2}),
        "`dp` with `positivity`": (COARSE, {"output.every": 2, **limited}),
    }
    if runner.effort == Effort.FULL:
        columns |= {f"`dp`, {mesh}": (mesh, {}) for mesh in PAPER_MESHES}
    rows, titled = [], []
    for atwood in ATWOOD_NUMBERS:
        row = [str(atwood)]
        for name, (mesh, settings) in columns.items():
            is_limited = "scheme.limiter" in settings
            if runner.quick and (atwood, name) not in ((0.2, "`dp`"), (0.99, "`central`")):
                continue
            run = runner.attempt(CASE, {**mesh.settings, **settings, "define.atwood": atwood})
            steps = f" ({run.summary['steps']})" if "dp" in name else ""
            row.append(("end" if completed(run) else f"{run.summary['time']:.2f}") + steps)
            if "dp" not in name:
                report.check(atwood < 0.6 or not completed(run), f"{name} reaches the end at A = {atwood}")
            elif is_limited or mesh != COARSE or atwood < 0.99:
                report.check(completed(run), f"{name} crashes at A = {atwood}")
            if (atwood, name) in ((0.2, "`dp`"), (0.9, "`dp`"), (0.99, "`dp` with `positivity`")):
                titled.append((f"A = {atwood}" + ", positivity" * is_limited, run.at(4)))
        rows.append(row)
    report.table("atwood", ["A", *columns], rows)
    report.picture("atwood", partial(draw_grid, titled, "density", Colours("log"), 3))
