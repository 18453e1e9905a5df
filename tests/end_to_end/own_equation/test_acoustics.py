"""Tries a Billow that was built with examples/acoustics. .ci/steps/equation starts this.

released_acoustics.hpp is that example as the first release had it. It must never be edited, and a
Billow that was built with it must pass these tests too.
"""

import json
import math
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
EXAMPLE = ROOT / "examples/acoustics"


def finish(billow, *settings, ranks=1):
    flags = [f"--set={text}" for text in settings]
    billow("run", EXAMPLE / "drum.toml", "--output", "out", "--overwrite", *flags, ranks=ranks)
    return json.loads((billow.folder / "out/summary.json").read_text())["diagnostics"]


@pytest.mark.parametrize("family", ["dg", "upwind"])
def test_a_standing_wave_converges_at_fourth_order(billow, family):
    errors = [
        finish(billow, f"operator.family={family}", "operator.nodes=13", f"mesh.blocks={blocks}")
        for blocks in (4, 8)
    ]
    assert math.log2(errors[0]["l2_error_pressure"] / errors[1]["l2_error_pressure"]) > 3.5


def test_two_ranks_give_the_same_bits(billow):
    assert finish(billow, ranks=2) == finish(billow)


def test_a_plane_pulse_leaves_by_an_outflow(billow):
    sides = [f"boundary.{side}=outflow" for side in ("x_min", "x_max")]
    end = finish(billow, *sides, "initial.pressure=exp(-100*(x - 0.5)^2)", "mesh.blocks=16", "time.end=0.6")
    assert max(end["max_pressure"], -end["min_pressure"]) < 1e-5


def test_a_limiter_is_refused_by_name(billow):
    result = billow("check", EXAMPLE / "drum.toml", "--set", "scheme.limiter=positivity", status=2)
    assert "limiters do not apply to acoustics" in result.stderr
