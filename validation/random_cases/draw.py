"""Draws a case: its kind, mesh, method, steps and output. physics.py draws what flows there."""

import math

import numpy as np

from .draft import Dice, Draft
from .physics import draw_physics

# The fewest nodes that hold both boundary closures of each finite-difference operator.
LEAST_NODES = {
    "upwind": {2: 4, 3: 4, 4: 8, 5: 8, 6: 12, 7: 12, 8: 16, 9: 16},
    "drp": {4: 12, 5: 12, 6: 16, 7: 16},
}


def draw_case(seed: int) -> Draft:
    dice = Dice(seed)
    equation = dice.pick("burgers", *["shallow-water"] * 4, *["euler"] * 3)
    mesh = dice.pick(*["line"] * 4, *["box"] * 3, "map", "file", *["sphere"] * (equation == "shallow-water"))
    flows = {
        "burgers": ["waves", "waves", "stream"],
        "euler": ["waves", "waves", "stream", "rest", "jump"],
        "shallow-water": ["waves", "waves", "stream", "rest", "jump", "shore", "shore"],
    }
    flow = dice.choice(flows[equation])
    is_long = mesh == "line" and dice.chance(0.4 if flow in ("stream", "rest") else 0.15)
    draft = Draft(seed, dice, equation, mesh, flow, is_long)
    draft[""].update({"title": f"Random case {seed}: {flow}", "format_version": 1})
    draft["equation"]["name"] = equation
    _draw_operator(draft)
    _draw_scheme(draft)
    _draw_mesh(draft)
    draw_physics(draft)
    _draw_steps(draft)
    _draw_output(draft)
    return draft


def _draw_operator(draft: Draft) -> None:
    dice, operator = draft.dice, draft["operator"]
    family = operator["family"] = dice.pick("dg", "dg", "dg", "upwind", "upwind", "drp")
    if family == "dg":
        order = operator["order"] = dice.pick(1, 2, 3, 3, 3, 4, 5, 7)
        if dice.chance(0.3):
            operator["lambda"] = dice.between(-0.2, -0.05)
        inner = np.polynomial.legendre.Legendre.basis(order).deriv().roots()
        draft.block_nodes = order + 1
        draft.least_weight = 1 / (order * (order + 1))
        draft.least_gap = (1 + float(np.min(inner, initial=1))) / 2
        return
    order = operator["order"] = dice.choice(list(LEAST_NODES[family]))
    # Most of these sizes leave spare SIMD lanes.
    least = max(LEAST_NODES[family][order], 7)
    draft.block_nodes = operator["nodes"] = least + dice.randrange(22 if draft.mesh == "line" else 4)
    draft.least_gap = 1 / (draft.block_nodes - 1)
    draft.least_weight = 0.25 * draft.least_gap


def _draw_scheme(draft: Draft) -> None:
    dice, scheme = draft.dice, draft["scheme"]
    needs_limiter = draft.flow in ("jump", "shore")
    if needs_limiter or (draft.equation != "burgers" and dice.chance(0.3)):
        scheme["limiter"] = dice.pick("positivity", "shock")
    if not needs_limiter and not draft.is_long and dice.chance(0.25):
        others = ["sbp", "central"]
        if not draft.is_limited and draft.mesh in ("line", "box"):
            others += ["lax-friedrichs", *["van-leer-haenel"] * draft.is_gas]
        scheme["name"] = dice.choice(others)
    if dice.chance(0.2):
        scheme.setdefault("name", "dp")
        scheme.setdefault("limiter", "none")
    if scheme.get("name") != "central" and dice.chance(0.2):
        scheme["strength"] = dice.between(0.5, 1.5)


def _draw_mesh(draft: Draft) -> None:
    """The frame adds the keys that say where the mesh lies."""
    dice, mesh = draft.dice, draft["mesh"]
    least = math.ceil(10 / draft.block_nodes)
    if draft.mesh == "sphere":
        mesh["blocks"] = math.ceil(5 / draft.block_nodes)
        mesh["sphere"] = "L"
        draft.blocks = (mesh["blocks"], mesh["blocks"])
        if draft.flow != "stream" and dice.chance(0.4):
            mesh.update(lon=[-1.2, 1.2], lat=[-0.9, 0.7], blocks=mesh["blocks"] + 1)
            draft.blocks = (mesh["blocks"], mesh["blocks"])
        elif draft.flow != "stream" and dice.chance(0.3):
            mesh["solid"] = "Z > 0.6"  # This is the northern panel.
        return
    if draft.mesh == "line":
        draft.blocks = (2 * least + dice.randrange(-1, 8 if draft["operator"]["family"] == "dg" else 2), 1)
        mesh["blocks"] = draft.blocks[0]
        return
    draft.blocks = (least + dice.randrange(2), least + dice.randrange(2))
    if draft.mesh == "file":
        refine = mesh["refine"] = dice.pick(1, 1, 2)
        draft.blocks = (
            refine * max(2, draft.blocks[0] // refine),
            refine * math.ceil(draft.blocks[1] / refine),
        )
        mesh["file"] = "mesh.msh"
        return
    mesh["blocks"] = list(draft.blocks)
    draft["define"].update(BX="sx * (box.x - x0) / L", BY="sy * (box.y - y0) / L")
    if draft.mesh == "map":
        bend = f"{dice.between(0.01, 0.04)} * sin(2*pi * BX) * sin(2*pi * BY)"
        mesh["map"] = [f"x0 + sx * L * (BX + {bend})", f"y0 + sy * L * (BY - {bend})"]
    if min(draft.blocks) > 1 and draft.flow != "stream" and dice.chance(0.25):
        mesh["solid"] = f"mod(BX, 1) < 1/{draft.blocks[0]} && BY < 1/{draft.blocks[1]}"
    elif draft.mesh == "box":
        del draft["define"]["BX"], draft["define"]["BY"]
        if draft.is_water and draft["operator"]["family"] != "dg" and dice.chance(0.4):
            mesh["raster"] = "ground"  # The frame writes its file.


def _draw_steps(draft: Draft) -> None:
    dice, time = draft.dice, draft["time"]
    steps = dice.randrange(600, 1500) if draft.is_long else dice.randrange(15, 60)
    # A stiff source takes more steps for the same time.
    end = steps * min(draft.wave_step, 2 / max(draft.source_rate, 1e-9))
    draft["define"]["duration"] = float(f"{end:.4g}")
    time["end"] = "duration * L / U"
    fixed_step = float(f"{min(0.5 * draft.wave_step, 0.3 / max(draft.source_rate, 1e-9)):.4g}")
    rule = dice.pick("default", "default", "default", "adaptive", "cfl", "cfl", "dt", "dt_per_dx")
    if rule != "adaptive" and not draft.is_limited and dice.chance(0.4):
        time["method"] = "ssprk54"
    elif dice.chance(0.2):
        time["method"] = "ssprk43"
    if rule == "adaptive":
        time.update(rtol=dice.magnitude(1e-7, 1e-5), atol=dice.magnitude(1e-8, 1e-6))
        if dice.chance(0.5):
            time["first_dt_per_dx"] = "0.01 / U"
    elif rule == "cfl":
        time["cfl"] = dice.between(0.3, 1.5)
    elif rule == "dt":
        time["dt"] = f"{fixed_step} * L / U"
    elif rule == "dt_per_dx":
        widest_gap = draft.least_gap / max(draft.blocks) * (1.6 if draft.mesh == "sphere" else 1)
        time["dt_per_dx"] = f"{fixed_step / widest_gap:.4g} / U"
    if dice.chance(0.1):
        time["max_dt"] = "duration / 7 * L / U"
    if dice.chance(0.1):
        time["min_dt"] = "1e-10 * duration * L / U"


def _draw_output(draft: Draft) -> None:
    dice, output = draft.dice, draft["output"]
    output["every"] = "duration / 2 * L / U"
    if dice.chance(0.5):
        output["diagnostics_every"] = dice.pick(3, 7, 20, 1000)
    if dice.chance(0.2):
        output.update(restart_minutes=dice.pick(0, 5), restart_keep=dice.pick(1, 3))
    if draft.is_water and dice.chance(0.3):
        output.update(extremes=True, wet_depth=f"{dice.magnitude(1e-4, 1e-2)} * R")
        if dice.chance(0.5):
            output["arrival_rise"] = "0.02 * R"
    if draft.equation != "burgers" and draft.mesh != "line" and dice.chance(0.2):
        draft["sections"]["across"] = [draft.point(0.9, 0.1), draft.point(0.7, 0.6), draft.point(0.8, 1.2)]
    if dice.chance(0.3):
        draft["gauges"]["probe"] = draft.point(0.83, 0.77)
        if dice.chance(0.5):
            output["gauges_every"] = "duration / 8 * L / U"
