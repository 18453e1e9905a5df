"""`billow bench`: what it counts and reports. Nothing here depends on how long anything takes."""

import json
import re

import pytest


def bench(billow, *arguments, **options):
    printed = billow("bench", *arguments, "--seconds", 0, "--json", "bench.json", **options).stdout
    return printed, json.loads((billow.folder / "bench.json").read_text())


def test_counts_of_burgers_follow_from_the_scheme(billow):
    arguments = ["--set", "mesh.blocks=8", "--set", "operator.family=dg", "--set", "operator.order=3"]
    printed, report = bench(billow, "burgers-gaussian", *arguments, "--vary", "time.method=ssprk54,ssprk43")
    five, four = report["results"]
    assert [row["varied"] for row in report["results"]] == [{"time.method": f"ssprk{n}"} for n in (54, 43)]
    assert five["nodes"] == 32
    # A stage reads a state and writes one. The methods also read 6 and 1 earlier states; the check, one.
    assert five["bytes"] == pytest.approx(8 * (5 + 5 + 6 + 1) / 5)
    assert four["bytes"] == pytest.approx(8 * (4 + 4 + 1 + 1) / 4)
    # An earlier state costs a subtraction, a multiplication and an addition.
    assert five["operations"] - four["operations"] == pytest.approx(3 * (6 / 5 - 1 / 4))
    # The derivatives of u and u² alone take 2 × 2 operations for each of 3.5 entries in a row of D.
    assert 14 < four["operations"] < 60
    # One launch per stage, three for the check, and one copy of its result to the host.
    assert [(row["launches"], row["round_trips"]) for row in (five, four)] == [(8, 1), (7, 1)]
    least = max(
        five["operations"] / report["operations_per_second"], five["bytes"] / five["bytes_per_second"]
    )
    assert five["roofline_share"] == pytest.approx(1e9 * least / five["ns"])
    assert "roofline" in printed
    assert "ssprk43" in printed


def test_sources_and_a_moving_inflow_copy_nothing_to_the_device(billow):
    forced = [
        "source.momentum_x=0.1*sin(pi*y)*cos(3*t) - 0.1*state.density*state.velocity_x",
        "source.energy=0.01*exp(-(x-t)^2-y^2)",
        "boundary.x_min={density = 'initial.density', velocity_x = '0.1*sin(y - t)', pressure = 1}",
        "boundary.x_max=outflow",
        "time.dt=1e-3",
    ]
    _, report = bench(billow, "--set", "mesh.blocks=4", *(f"--set={text}" for text in forced))
    assert report["results"][0]["round_trips"] == 1  # The verdict on the step, as in any case.


def test_two_ranks_report_once_and_a_limiter_has_no_roofline(billow):
    printed, report = bench(billow, "--set", "mesh.blocks=4", "--set", "scheme.limiter=shock", ranks=2)
    assert printed.count("Gflop/s") == 1
    assert report["ranks"] == 2
    assert report["results"][0]["roofline_share"] is None


def gpu_scratch(billow, *arguments):
    """For each row, the bytes and where they are held."""
    rows = billow("bench", "--gpu-scratch", *arguments).stdout.splitlines()[1:]
    return [re.search(r"(\d+) +(scratch|global memory)$", row).groups() for row in rows]


# The least that Kokkos grants a team: Cuda's TeamPolicy::scratch_size_max(0) in releases 3 to 4.6.
GRANTED = 40_936


@pytest.mark.parametrize("case", ["kelvin-helmholtz", "merging-vortices"])
def test_the_usual_kernels_fit_the_scratch_memory_of_any_kokkos(billow, case):
    rows = [
        *gpu_scratch(
            billow, case, "--vary", "operator.family=dg,upwind,drp", "--vary", "operator.order=4,6,7"
        ),
        *gpu_scratch(billow, case, "--set", "operator.family=upwind", "--vary", "operator.nodes=17,64,513"),
        *gpu_scratch(billow, case, "--vary", "operator.order=1,3,12"),
        *gpu_scratch(billow, "sedov" if case[0] == "k" else "thacker", "--vary", "operator.order=1,2,3,4,6"),
    ]
    assert len(rows) == 20
    assert all(int(size) <= GRANTED and place == "scratch" for size, place in rows), rows


def test_a_block_that_outgrows_the_scratch_memory_is_said_to(billow):
    rows = gpu_scratch(billow, "sedov", "--vary", "operator.order=" + ",".join(map(str, range(1, 17))))
    assert [place == "scratch" for _, place in rows] == [int(size) <= GRANTED for size, _ in rows]
    assert rows[-1][1] == "global memory"


@pytest.mark.parametrize("flags", [["--seconds", "nan"], ["--vary", "operator.order=3,99"], ["no-such-case"]])
def test_bad_input_is_refused_before_any_output(billow, flags):
    assert billow("bench", *flags, status=2).stdout == ""
