"""Draws what flows in a case: its parameters, its initial data and its tracers."""

from .data_files import polygons, raster, series
from .draft import SALT_OFFSET, Draft, along
from .sides import draw_sides
from .sources import draw_inflow, draw_sources


def draw_physics(draft: Draft) -> None:
    dice = draft.dice
    # A factor from 0 to 1 that starts at 0, for all that changes in time.
    draft["define"]["ramp"] = series(draft) if dice.chance(0.25) else "sin(2 * s / duration)^2"
    if draft.is_water:
        _draw_water(draft)
    elif draft.is_gas:
        _draw_gas(draft)
    else:
        waves = (
            "0.8" if draft.flow == "stream" else f"{dice.between(-0.5, 1)} + {draft.wave(_amplitude(draft))}"
        )
        draft["initial"]["u"] = f"U * {along('x', waves)}"
    if draft.equation != "burgers":
        _draw_velocity(draft)
        if draft.is_split:
            _draw_transport(draft)
    is_atmosphere = draft.flow == "rest" and "acceleration_x" in draft["equation"]
    if is_atmosphere or (draft.is_steady and not draft.is_long and dice.chance(0.3)):
        draft["equilibrium"].update(draft["initial"])
    if dice.chance(0.2):
        draft["exact"].update({name: f"initial.{name}" for name in variables_of(draft)})
    draw_sides(draft)
    draw_sources(draft)
    if draft.is_water and dice.chance(0.2):
        draw_inflow(draft)
    if "raster" in draft["mesh"]:
        draft["data"]["ground"] = "ground.asc"
        draft["initial"]["velocity_y"] = f"{draft['initial'].get('velocity_y', 0)} + ground(x, y)"


def variables_of(draft: Draft) -> list[str]:
    if draft.equation == "burgers":
        return ["u"]
    scalars = ["depth"] if draft.is_water else ["density", "pressure"]
    return [
        *scalars,
        *(f"velocity_{name}" for name in draft.directions),
        *draft["equation"].get("tracers", []),
    ]


def _amplitude(draft: Draft) -> float:
    """Waves in a long run are weak, so that they do not break."""
    return 0.01 if draft.is_long else 0.2


def _slab(draft: Draft) -> str:
    """A condition that holds in about half of the mesh."""
    return f"{draft.wave()} > 0.0123"


def _draw_water(draft: Draft) -> None:
    dice, equation, initial = draft.dice, draft["equation"], draft["initial"]
    equation["gravity"] = "U^2 / R"
    if draft.flow == "shore":
        equation["topography"] = f"R * (-0.3 + {draft.wave()})"
    elif draft.flow != "stream" and dice.chance(0.6):
        bed = raster(draft) if draft.mesh != "sphere" and dice.chance(0.35) else draft.wave()
        equation["topography"] = f"R * (-1 + 0.25 * {bed})"
    else:
        equation["topography"] = "-R"
    if draft.flow == "jump":
        initial["depth"] = f"R * ({_slab(draft)} ? 1 : {dice.pick(0, 0.01, 0.3)})"
    elif draft.is_steady:
        initial["level"] = 0
    else:
        initial["level"] = f"R * {draft.wave(_amplitude(draft) / 2)}"
        if draft.flow == "waves" and dice.chance(0.5):
            initial["depth"] = f"{initial.pop('level')} - topography"
    if draft.is_steady and dice.chance(0.5):
        del initial["level"]
        initial["depth"] = "-topography"
    if draft.flow != "stream" and dice.chance(0.4):
        friction = dice.magnitude(0.05, 2)
        shape = dice.pick("1", f"(1 + {draft.wave(0.5)})")
        if draft.mesh != "sphere" and dice.chance(0.25):
            shape = f"(0.5 + {polygons(draft)})"
        equation["manning"] = f"{shape} * sqrt({friction} * R^(4/3) / (L * gravity))"
    if draft.mesh != "line" and draft.flow != "stream" and dice.chance(0.4):
        # On a coarse mesh a fast rotation is what limits the step.
        rate = dice.between(0.5, 3) / draft.wave_step if dice.chance(0.25) else dice.between(0.5, 3)
        # Nothing damps the error in its phase, so the run is kept to a few turns.
        draft.source_rate = 6 * rate
        shape = "Z" if draft.mesh == "sphere" else dice.pick("1", "cos(2*pi * Y)")
        equation["coriolis"] = f"sx * sy * {rate:.4g} * {shape} * U / L"


def _draw_gas(draft: Draft) -> None:
    dice, equation = draft.dice, draft["equation"]
    if dice.chance(0.5):
        equation["gamma"] = dice.pick(1.2, "5/3")
    density, pressure = "1", "1"
    if draft.flow == "jump":
        slab = _slab(draft)
        # A strong shock needs the limiter `shock`. With `positivity` it rings, the more the shorter the step.
        lows = (0.1, 0.01) if draft["scheme"]["limiter"] == "shock" else (0.3, 0.2)
        density, pressure = (f"{slab} ? 1 : {dice.magnitude(low, 0.5)}" for low in lows)
    elif draft.flow == "waves":
        density, pressure = (f"1 + {draft.wave(_amplitude(draft))}" for _ in range(2))
    if draft.flow != "stream" and not draft.is_long and dice.chance(0.3):
        # Gravity has this periodic potential, and the gas at rest is isothermal.
        potential = "0.1 * cos(2*pi * X)" + ("" if draft.mesh == "line" else " + 0.1 * cos(2*pi * Y)")
        for name in draft.directions:
            equation[f"acceleration_{name}"] = (
                f"U^2 / L * {along(name, f'0.2*pi * sin(2*pi * {name.upper()})')}"
            )
        if draft.flow == "rest":
            density = pressure = f"exp(-({potential}))"
    draft["initial"].update(density=f"R * ({density})", pressure=f"R * U^2 * ({pressure}) / gamma")


def _draw_velocity(draft: Draft) -> None:
    dice = draft.dice
    if draft.flow in ("rest", "jump") or (draft.flow == "shore" and dice.chance(0.5)):
        return
    if draft.mesh == "sphere":
        spin, tilt = dice.between(0.05, 0.2), dice.between(0, 0.1)
        components = [f"{spin} * cos(lat) + {tilt} * sin(lat) * cos(lon)", f"-{tilt} * sin(sy * lon)"]
    elif draft.flow == "stream":
        components = [str(dice.pick(0.1, 0.3, 0.6, 1.5)), "0"]
        draft["define"]["stream"] = components[0]
    else:
        components = [draft.wave(_amplitude(draft)) for _ in draft.directions]
    for name, component in zip(draft.directions, components, strict=False):
        draft["initial"][f"velocity_{name}"] = f"U * {along(name, component)}"


def _draw_transport(draft: Draft) -> None:
    dice, equation = draft.dice, draft["equation"]
    # Diffusion ranges from faint to what sets the step.
    diffusivity = draft.spacing * dice.magnitude(0.02, 4)
    if dice.chance(0.3):
        draft.diffusivity = 3 * diffusivity
        if draft.is_gas and draft.flow != "jump" and dice.chance(0.5):
            equation["viscosity"] = f"{diffusivity:.4g} * R * L * U"
        else:
            equation["kinematic_viscosity"] = f"{diffusivity:.4g} * L * U"
        if draft.is_gas and dice.chance(0.5):
            equation["prandtl"] = dice.between(0.7, 2)
    if not dice.chance(0.8 if draft.is_steady else 0.5):
        return
    equation["tracers"] = ["dye", "salt"]
    dye = _slab(draft) if draft.is_limited and dice.chance(0.3) else f"0.5 + {draft.wave(0.5)}"
    draft["initial"].update(dye=dye, salt=f"({dye}) + {SALT_OFFSET}")
    if dice.chance(0.5):
        draft.diffusivity = max(draft.diffusivity, diffusivity)
        value = f"{diffusivity:.4g} * L * U"
        equation["tracer_diffusivity"] = dice.pick(value, [value, value])
