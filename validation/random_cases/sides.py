"""Draws the boundary of a case. The frame swaps the sides' names in a mirror."""

from .draft import SALT_OFFSET, Draft, Table, along

Part = str | Table


def draw_sides(draft: Draft) -> None:
    dice, boundary = draft.dice, draft["boundary"]
    if draft.mesh == "sphere":
        if "solid" in draft["mesh"]:
            boundary["solid"] = _part(draft, "solid")
        if "lon" in draft["mesh"]:
            boundary.update(
                {side: _part(draft, side) for side in ("lon_min", "lon_max", "lat_min", "lat_max")}
            )
        return
    draft.is_periodic = (dice.chance(0.35), draft.mesh == "line" or dice.chance(0.4))
    for axis, is_periodic in zip(draft.directions, draft.is_periodic, strict=False):
        for side in (f"{axis}_min", f"{axis}_max"):
            if not is_periodic:
                boundary[side] = _side(draft, side)
            elif draft.mesh == "file" or "raster" in draft["mesh"]:
                boundary[side] = "periodic"
    if "solid" in draft["mesh"]:
        boundary["solid"] = "outflow" if draft.equation == "burgers" else _wall(draft, "x")


def _side(draft: Draft, side: str) -> Part | list[Part]:
    if draft.flow == "stream":
        return _side_of_stream(draft, side)
    part = _part(draft, side)
    if not draft.dice.chance(0.2):
        return part
    # The first part covers half of the side, or of the time.
    across = "Y" if side.startswith("x") else "X"
    in_time = draft.mesh == "line" or draft.dice.chance(0.3)
    where = "s > 0.3719 * duration" if in_time else f"sin(2*pi * {across}) > 0.0123"
    first = _part(draft, side)
    return [{"where": where} | ({"kind": first} if isinstance(first, str) else first), part]


def _part(draft: Draft, side: str) -> Part:
    kinds = ["outflow", "far field", "state"]
    if draft.equation != "burgers":
        kinds += ["wall"] * 3
    if draft.is_water:
        kinds += ["level", "level", "discharge", "total"]
    if draft.flow != "rest" and "manning" in draft["equation"]:
        kinds += ["normal"]
    kind = draft.dice.choice(kinds)
    swell = f"{0.002 if draft.is_long else 0.05} * ramp"
    if kind == "wall":
        return _wall(draft, "y" if side.startswith("x") else "x")
    if kind == "outflow":
        return kind
    if kind == "level":
        return {"kind": "level", "level": f"initial.level + R * {swell}"} | _tracers(draft)
    if kind == "normal":
        return {"kind": "normal", "slope": f"(U * (1e-6 + {swell}) * manning)^2 / R^(4/3)"}
    if kind in ("discharge", "total"):
        width = " * L" if kind == "total" and draft.mesh != "line" else ""
        return {"kind": "discharge", kind: f"R * U * {swell}{width}"} | _tracers(draft)
    state = _initial_state(draft)
    if kind == "far field" and draft.flow != "rest":
        if draft.is_water and draft.dice.chance(0.5):
            del state["depth"]
            state["level"] = "initial.level"
        return {"kind": "outflow"} | state
    first = next(iter(state))
    return state | {first: f"{state[first]} * (1 + {swell})"} | _tracers(draft)


def _side_of_stream(draft: Draft, side: str) -> Part:
    """The stream runs along x."""
    dice = draft.dice
    if side.startswith("y"):
        return "outflow" if draft.equation == "burgers" else "wall"
    is_fast = draft.equation == "burgers" or float(draft["define"]["stream"]) > 1
    if side == "x_max":
        if is_fast:
            return dice.pick("copy", "outflow")
        return {"kind": "level", "level": 0} if draft.is_water and dice.chance(0.5) else "outflow"
    state = _initial_state(draft) | _tracers(draft)
    if is_fast or dice.chance(0.3):
        return state
    if draft.is_gas:
        return {"kind": "inflow"} | state
    return {"kind": "discharge", "discharge": "stream * R * U"} | _tracers(draft)


def _wall(draft: Draft, direction: str) -> Part:
    dice = draft.dice
    is_viscous = {"viscosity", "kinematic_viscosity"} & draft["equation"].keys()
    if not is_viscous or dice.chance(0.3):
        return "wall"
    wall: Table = {"kind": "no-slip"}
    if direction in draft.directions and dice.chance(0.4):
        wall[f"velocity_{direction}"] = f"U * {along(direction, '0.1 * ramp')}"
    if draft.is_gas and dice.chance(0.4):
        wall["temperature"] = "initial.pressure / initial.density * (1 + 0.1 * ramp)"
    return wall


def _initial_state(draft: Draft) -> Table:
    if draft.equation == "burgers":
        return {"u": "initial.u"}
    names = ["depth"] if draft.is_water else ["density", "pressure"]
    names += [f"velocity_{name}" for name in draft.directions] + draft["equation"].get("tracers", [])
    return {name: f"initial.{name}" for name in names}


def _tracers(draft: Draft) -> Table:
    if not draft.has_tracers or draft.dice.chance(0.3):
        return {}
    dye = "initial.dye + ramp * (1 - initial.dye)"
    return {"dye": dye, "salt": f"{dye} + {SALT_OFFSET}"}
