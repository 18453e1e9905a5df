"""Equations that break the contract must fail to compile, and the first error must say why.

Each test compiles a changed copy of a shipped equation. No test needs a built Billow.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
PHYSICS = ROOT / "kernels/physics"
RELEASED = ROOT / "tests/end_to_end/own_equation/released_acoustics.hpp"
COMPILER = [os.environ.get("BILLOW_CXX", "g++"), "-std=c++20"]

CLASSES = {"burgers": "Burgers", "shallow_water": "ShallowWater", "euler": "Euler"}

# Each member is renamed in the simplest equation that has it.
FUNCTIONS = {
    "burgers": """description state_names primitives state conserved entropy least_positive waves
        magnitudes sizes outflow point differentiated entropy_variables divergence dissipation rate""",
    "shallow_water": """flux add_forces frame_vorticity friction viscous_variables
        viscous_variables_on_wall viscous_flux diffusion_factor carrying_flow descriptions exterior
        take_sources""",
    "euler": """conserved_rate steepness slow_shock_damping calm_markers calm_excess cell low_order_flux
        normal_velocity sound_speed shock_sensor take_sources extremes is_admissible bounds breaks_bounds
        allowed_fraction""",
}
TYPES_AND_CONSTANTS = {
    "burgers": """features stored forces Vectors Boundaries SplitForm FluxForms Curved Variables quantities
        Point scheme has_directional_penalty""",
    "shallow_water": "energy stores_roots LimitedForm bed dry_depth gravity",
    "euler": "Cell Bounds",
}
# Each entry has the name that the message must have, the equation, a pattern and its replacement.
RENAMINGS = [
    *(
        (name, folder, rf"\b{name}(?=(<\w+>)?\()", "misspelt")
        for folder, names in FUNCTIONS.items()
        for name in names.split()
    ),
    *(
        (name, folder, rf"\b{name}\b", "misspelt")
        for folder, names in TYPES_AND_CONSTANTS.items()
        for name in names.split()
    ),
    ("Space", "burgers", r"\bSpace\b", "Misspelt"),
    ("variables", "burgers", r"(?<!\.)\bvariables\b", "misspelt"),
    ("limiter", "euler", r"LimiterOptions limiter", "LimiterOptions misspelt"),
    ("metric", "burgers", r"\bmetric\b", "misspelt"),
    ("EquationSettings", "burgers", r"const EquationSettings&", "int"),
    ("trivially copyable", "burgers", r"explicit Burgers\(", r"std::string label; \g<0>"),
]


@pytest.fixture(scope="module")
def compile_source(tmp_path_factory):
    """Gives a function that returns the errors in a source. The shared headers are compiled only once."""
    header = tmp_path_factory.mktemp("contract") / "shared.hpp"
    header.write_text('#include "src/equations/describe.hpp"\n')
    subprocess.run([*COMPILER, f"-I{ROOT}", "-xc++-header", header, "-o", f"{header}.gch"], check=True)

    def errors_in(source, folder=ROOT):
        flags = ["-fsyntax-only", "-include", header, f"-I{folder}", f"-I{ROOT}", "-xc++", "-"]
        result = subprocess.run([*COMPILER, *flags], input=source, cwd=folder, capture_output=True, text=True)
        errors = [line for line in result.stderr.splitlines() if "error: " in line]
        assert bool(errors) == (result.returncode != 0), result.stderr
        return errors

    yield errors_in
    Path(f"{header}.gch").unlink()


@pytest.fixture
def errors_after(compile_source, tmp_path):
    """Gives a function that returns the errors in a copy of an equation, with a pattern replaced."""

    def errors_in_copy(folder, pattern=None, replacement=None, space="Space<2>"):
        copy = tmp_path / "kernels/physics" / folder
        copy.mkdir(parents=True)
        changes = 0
        for header in (PHYSICS / folder).glob("*.hpp"):
            text = header.read_text()
            if pattern is not None:
                text, count = re.subn(pattern, replacement, text)
                changes += count
            (copy / header.name).write_text(text)
        assert pattern is None or changes > 0, f"{folder} has no {pattern}"
        source = f"""#include "kernels/physics/{folder}/{folder}.hpp"
            using namespace billow;
            static_assert(keeps_contract<{CLASSES[folder]}<{space}>>());"""
        return compile_source(source, tmp_path)

    return errors_in_copy


def assert_refused(errors, words):
    assert errors, "it compiled"
    assert re.search("static.assert", errors[0]) and words in errors[0], "\n".join(errors)


@pytest.mark.parametrize("folder", CLASSES)
def test_an_untouched_copy_compiles(errors_after, folder):
    assert errors_after(folder) == []


@pytest.mark.parametrize(
    ("name", "folder", "pattern", "replacement"), RENAMINGS, ids=[entry[0] for entry in RENAMINGS]
)
def test_the_compiler_names_a_missing_member(errors_after, name, folder, pattern, replacement):
    assert_refused(errors_after(folder, pattern, replacement), f"`{name}`")


def members_of_the_contract():
    headers = [PHYSICS / "contract.hpp", *(PHYSICS / "contract").glob("*.hpp")]
    code = "".join(re.sub("//.*", "", header.read_text()) for header in headers)
    return set(re.findall("`([^`]+)`", code))


def test_every_member_of_the_contract_is_tried():
    assert members_of_the_contract() - {entry[0] for entry in RENAMINGS} == {"flow", "curved_meshes"}


def test_the_manual_has_every_member_of_the_contract():
    manual = (ROOT / "docs/equations.md").read_text()
    assert [name for name in members_of_the_contract() if not re.search(rf"\b{name}\b", manual)] == []


@pytest.mark.parametrize(
    ("folder", "pattern", "replacement", "words"),
    [
        ("burgers", "forces = 0", "forces = max_forces + 1", "at most max_forces"),
        *(
            ("burgers", r"\.curved_meshes", rf".{feature} = true, \g<0>", "need `flow`")
            for feature in ("viscosity", "tracers", "friction", "limiter")
        ),
        ("burgers", r"\.curved_meshes", ".sphere", "needs `curved_meshes`"),
        ("burgers", "TypeList<Outflow", "TypeList<SlipWall, Outflow", "SlipWall needs a vector"),
        ("burgers", "Real u, square;", "Real u, square; int more;", "nothing but Reals"),
        ("shallow_water", r"forces = manning \+ 1", "forces = 0", "a friction must be one of the `forces`"),
        ("shallow_water", "VectorsAt<momentum>", "VectorsAt<mass>", "must list its momentum"),
    ],
)
def test_what_does_not_go_together_is_refused(errors_after, folder, pattern, replacement, words):
    assert_refused(errors_after(folder, pattern, replacement), words)


def registered(header):
    """Returns a source that registers an Acoustics as CMake does, and describes it."""
    registration = (ROOT / "kernels/registered_equation.hpp.in").read_text()
    registration = registration.replace('#include "@equation_header@"', header)
    return f"""{registration.replace("@equation_class@", "Acoustics").replace("#pragma once", "")}
        using namespace billow;
        const auto line = info_of<registered::Acoustics<Space<1>>>();
        const auto plane = info_of<registered::Acoustics<Space<2>>>();"""


@pytest.mark.parametrize(
    "header", [ROOT / "examples/acoustics/acoustics.hpp", RELEASED], ids=["now", "released"]
)
def test_the_example_keeps_the_contract(compile_source, header):
    assert compile_source(registered(header.read_text())) == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("is_flow = false", "is_flow = true", "a flow of the first release"),
        ("terms", "count", "is not its own form"),
        ("is_flow = false", "is_flow = false, has_forces = true", "with forces"),
        ("double sound;", "double sound; static void limited_form();", "with a limited_form"),
        ("double sound;", "double sound; static void split_form();", "for curved meshes"),
        ("double sound;", "double sound; void mass_flux();", "with a mass_flux"),
    ],
)
def test_the_adapter_says_what_it_does_not_cover(compile_source, old, new, words):
    assert_refused(compile_source(registered(RELEASED.read_text().replace(old, new))), words)
