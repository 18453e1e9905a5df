"""`billow selftest` passes, and fails by name for every kind of fault that is planted."""

import json
import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
# For each kernel, the array that it writes and a check that must notice a fault there.
KERNELS = {
    "block_stage": ("state", "reference values: Euler in 2D"),
    "tile_stage": ("state", "reference values: shallow water in 1D"),
    "block_maxima": ("block_maxima", "large blocks"),
    "limited_stage": ("state", "limiters: gas in 2D"),
    "reconcile_interfaces": ("state", "limiters: a near vacuum"),
    "shore_stage": ("state", "limiters: water in 2D"),
    "collect_traces": ("traces", "walls: water"),
    "fill_boundary": ("halo", "open sides"),
    "survey": ("partials", "choice of steps"),
    "integrate": ("partials", "reference values: Burgers"),
    "reduce": ("totals", "choice of steps"),
    "extract_field": ("field", "vorticity"),
    "gather": ("field", "large blocks"),
    "scatter": ("state", "reference values: Burgers"),
    "formulas": ("source", "a source that reads the state"),
    "find_primitives": ("source", "a source that reads the state"),
    "convert_primitives": ("state", "reference values: Euler in 1D"),
    "viscous_variables": ("viscous_variables", "reference values: a viscous gas"),
    "fill_viscous_variables": ("halo", "reference values: sliding walls"),
    "viscous_fluxes": ("viscous_fluxes", "reference values: viscous water"),
    "block_viscous_fluxes": ("viscous_fluxes", "reference values: a viscous gas"),
    "fill_viscous_fluxes": ("halo", "reference values: sliding walls"),
    "add_viscosity": ("state", "reference values: a viscous gas"),
    "carrier": ("carrier", "reference values: a viscous gas"),
    "fill_carrier": ("halo", "budgets"),
    "tracer_fluxes": ("tracer_fluxes", "reference values: a viscous gas"),
    "block_tracer_fluxes": ("tracer_fluxes", "reference values: a viscous gas"),
    "fill_tracer_fluxes": ("halo", "budgets"),
    "carry_tracer": ("state", "reference values: a viscous gas"),
    "concentrations": ("concentrations", "limiters: a dye"),
    "fill_concentrations": ("halo", "limiters: a dye"),
    "tracer_targets": ("tracer_targets", "limiters: a dye"),
    "low_tracer": ("state", "limiters: a dye"),
    "fill_tracer_bounds": ("halo", "limiters: a dye"),
    "allowed_tracer": ("state", "limiters: a dye"),
    "limited_tracer": ("state", "limiters: a dye"),
    "survey_tracer": ("state", "limiters: a dye"),
    "integrate_tracer": ("partials", "limiters: a dye"),
    "boundary_fluxes": ("boundary_sums", "forces on walls"),
    "sum_boundaries": ("totals", "forces on walls"),
    "count_sources": ("added_by_sources", "budgets"),
    "count_forces": ("added_by_forces", "budgets"),
    "tracer_outflow": ("boundary_sums", "budgets"),
    "limited_tracer_outflow": ("boundary_sums", "budgets"),
    "weigh_chunks": ("contrast", "a shelf"),
    "compare_chunks": ("contrast", "a shelf"),
    "find_equilibrium_source": ("equilibrium_source", "an atmosphere at rest"),
    "add_equilibrium_source": ("source", "an atmosphere at rest"),
    "add_friction": ("state", "friction and extremes"),
    "record_flood": ("extremes", "friction and extremes"),
    "probe": ("probed", "gauges"),
    "probe_faces": ("probed_faces", "sections"),
}


def selftest(billow, *arguments, status=0, planted=(), **options):
    result = billow(
        "selftest", "--json", "report.json", *arguments, status=status, wrapper=["env", *planted], **options
    )
    return result, json.loads((billow.folder / "report.json").read_text())


def with_status(report, status):
    return {check["name"]: check["reason"] for check in report["checks"] if check["status"] == status}


@pytest.fixture
def kernel_faults(billow):
    if "GPU-aware" in billow("info").stdout:
        pytest.skip("these faults are planted from the host")
    return [
        f"KOKKOS_PROFILE_LIBRARY={os.environ['BILLOW_KERNEL_FAULTS']}"
    ]  # The name that every Kokkos knows.


def test_it_passes_on_two_ranks_lists_them_and_leaves_nothing(billow):
    result, report = selftest(billow, ranks=2)
    assert report["passed"] and len(report["ranks"]) == 2
    assert {"exchange through the host", "snapshot"} <= with_status(report, "passed").keys()
    assert result.stdout.count("rank 1: ") == 1
    assert [path.name for path in billow.folder.iterdir()] == ["report.json"]


def test_it_runs_every_kernel_of_the_solver(billow, kernel_faults):
    result, _ = selftest(billow, planted=kernel_faults, threads=2)
    sources = "".join(path.read_text() for path in (ROOT / "src/space/kernels").iterdir())
    written = set(re.findall(r'"billow::(\w+)"', sources))
    assert set(re.findall(r"kernel: billow::(\w+)", result.stderr)) == written == KERNELS.keys()


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_fault_in_any_kernel_is_named(billow, kernel_faults, kernel):
    array, check = KERNELS[kernel]
    planted = [*kernel_faults, f"FAULT_AFTER=billow::{kernel}", f"FAULT_IN=billow::{array}"]
    result, report = selftest(billow, status=1, planted=planted)
    assert not report["passed"] and check in with_status(report, "failed")
    assert check in result.stderr


def test_one_faulty_device_is_named_by_its_rank(billow, kernel_faults):
    planted = [*kernel_faults, "FAULT_AFTER=billow::tile_stage", "FAULT_RANK=1"]
    _, report = selftest(billow, status=1, planted=planted, ranks=2)
    assert with_status(report, "failed")["reference values: Burgers"].startswith("on rank 1: ")


def test_a_message_that_arrives_changed_is_found(billow):
    planted = [f"LD_PRELOAD={os.environ.get('BILLOW_MPI_FAULTS')}", "FAULT_KIND=message"]
    _, report = selftest(billow, "--exchange", "host", status=1, planted=planted, ranks=2)
    assert list(with_status(report, "failed")) == ["exchange through the host", "snapshot"]
    assert "exchange from device memory" in with_status(report, "skipped")


def test_a_full_disk_is_found(billow, tmp_path):
    (tmp_path / "full").mkdir()
    planted = [
        f"LD_PRELOAD={os.environ['BILLOW_DISK_FAULTS']}",
        f"FAULT_FOLDER={tmp_path}/full",
        "FAULT_AT=1",
    ]
    _, report = selftest(billow, "--folder", tmp_path / "full", status=1, planted=planted)
    assert list(with_status(report, "failed")) == ["snapshot"]
