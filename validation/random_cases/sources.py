"""Draws the sources of a case, from faint ones to ones that are far faster than its waves."""

from collections import defaultdict

from .draft import SALT_OFFSET, Draft, along


class Sources:
    """Terms in pure numbers. They may read the state as h, p, u, v, and in those of a tracer as {phi}."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.terms: defaultdict[str, list[str]] = defaultdict(list)
        # The mass that is added or taken with no tracer in it.
        self.plain_mass: list[str] = []

    def rate(self) -> float:
        draft, dice = self.draft, self.draft.dice
        is_stiff = not draft.is_long and dice.chance(0.5)
        rate = float(f"{dice.between(1, 10) / draft.wave_step:.4g}") if is_stiff else dice.between(0.2, 2)
        draft.source_rate += rate
        return rate

    def add_mass(self, term: str) -> None:
        self.terms["mass"].append(term)
        self.plain_mass.append(term)


def draw_sources(draft: Draft) -> None:
    if draft.dice.chance(0.4):
        return
    sources = Sources(draft)
    if draft.equation == "burgers":
        _draw_burgers(sources)
        return
    # Each source leaves a steady flow alone at t = 0, so that an equilibrium has none to cancel.
    if draft.dice.chance(0.4):
        _draw_drag(sources)
    if draft.is_gas:
        _draw_heat(sources)
    if draft.dice.chance(0.4):
        _draw_mass(sources)
    if draft.has_tracers and "equilibrium" not in draft.tables and draft.dice.chance(0.6):
        _draw_reaction(sources)
    _write(sources)


def draw_inflow(draft: Draft) -> None:
    """It would raise or lower the water over its disc by about a fifth of the depth."""
    dice = draft.dice
    area = "0.2" if draft.mesh == "line" else "0.04 * L"
    inflow = {
        "at": draft.point(0.75, 0.6),
        "total": f"{dice.pick(0.2, 0.2, -0.2)} * {area} * R * U / duration * ramp",
    }
    if dice.chance(0.7):
        inflow["radius"] = "0.15 * L"
    if draft.has_tracers:
        inflow.update(dye="ramp", salt=f"ramp + {SALT_OFFSET}")
    draft["inflows"]["spring"] = inflow


def _draw_burgers(sources: Sources) -> None:
    draft = sources.draft
    terms = [f"ramp * {draft.wave(0.3)}"]
    if draft.dice.chance(0.7):
        terms.append(f"-{sources.rate()} * sx * (state.u - initial.u) / U")
    draft["source"]["u"] = f"U^2 / L * {along('x', ' + '.join(terms))}"


def _draw_drag(sources: Sources) -> None:
    draft = sources.draft
    rate = sources.rate()
    for name, speed in zip(draft.directions, "uv", strict=False):
        slip = f"({speed} - {along(name, f'initial.velocity_{name} / U')})" if draft.is_steady else speed
        # Without the factor h the drag is ever stiffer in thinner water.
        if draft.flow == "shore" and draft.seed % 2 == 0:
            sources.terms[name].append(f"-{0.02 * rate:.4g} * {slip} * abs({speed})")
        else:
            sources.terms[name].append(f"-{rate} * h * {slip}")
            sources.terms["energy"].append(f"-{rate} * h * {slip} * {speed}")


def _draw_heat(sources: Sources) -> None:
    draft, dice = sources.draft, sources.draft.dice
    kind = dice.pick("none", "heater", "cooling", "cooling")
    if kind == "heater":
        sources.terms["energy"].append(f"h * ramp * (0.5 + {draft.wave(0.5)})")
    elif kind == "cooling" and "equilibrium" not in draft.tables:
        excess = dice.pick("(gamma * p / h - 0.7)", "max(0, gamma * p / h - 0.7)")
        sources.terms["energy"].append(f"-{sources.rate()} * h * {excess} / (gamma * (gamma - 1))")


def _draw_mass(sources: Sources) -> None:
    draft, dice = sources.draft, sources.draft.dice
    # Each would change the depth or density by at most a fifth in the run.
    pace = "0.2 / duration * ramp"
    may_dry = draft.is_water and draft.flow in ("shore", "jump")
    kind = dice.pick("rain", "rain", "infiltration", "evaporation") if draft.is_water else "rain"
    if kind == "rain":
        sources.add_mass(f"{pace} * {'h * ' * draft.is_gas}(0.5 + {draft.wave(0.5)})")
    elif kind == "evaporation":
        sources.add_mass(f"-{pace}")
        draft.keeps_offset = not may_dry
    else:
        sources.terms["mass"].append(f"-{pace}")
        sources.terms["tracer"].append(f"-{pace} * {{whole}}")


def _draw_reaction(sources: Sources) -> None:
    rate = sources.rate()
    kind = sources.draft.dice.pick("decay", "decay", "exchange", "growth")
    if kind == "decay":
        sources.terms["tracer"].append(f"-{rate} * h * {{phi}}")
    elif kind == "exchange":  # Like the drag of the bed, this is ever stiffer in thinner water.
        sources.terms["tracer"].append(f"{0.05 * rate:.4g} * (0.3 - {{phi}})")
    else:
        sources.terms["tracer"].append(f"{rate} * h * max(0, 1 + {{phi}}) * (1 - {{phi}}) / 2")


def _write(sources: Sources) -> None:
    draft, terms = sources.draft, sources.terms
    define, source = draft["define"], draft["source"]
    define["h"] = "state.depth / R" if draft.is_water else "state.density / R"
    for name, speed in zip(draft.directions, "uv", strict=False):
        define[speed] = along(name, f"state.velocity_{name} / U")
        if terms[name]:
            source[f"momentum_{name}"] = f"R * U^2 / L * {along(name, ' + '.join(terms[name]))}"
    if terms["mass"]:
        source["mass"] = f"R * U / L * ({' + '.join(terms['mass'])})"
    if draft.is_gas and terms["energy"]:
        define["p"] = "state.pressure / (R * U^2)"
        source["energy"] = f"R * U^3 / L * ({' + '.join(terms['energy'])})"
    if not draft.has_tracers:
        return
    for name, offset in (("dye", 0), ("salt", SALT_OFFSET)):
        own = [
            term.format(phi=f"(state.{name} - {offset})", whole=f"state.{name}") for term in terms["tracer"]
        ]
        own += [f"{offset} * {term}" for term in sources.plain_mass if offset and draft.keeps_offset]
        if own:
            source[name] = f"R * U / L * ({' + '.join(own)})"
