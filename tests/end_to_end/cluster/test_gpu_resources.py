"""The checks of .ci/gpu, on reports in the form that nvcc 13, nvdisasm and clang 21 print."""

import importlib
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[3] / ".ci/gpu"))
resources, machine_code = map(importlib.import_module, ("resources", "machine_code"))

SYMBOL = (
    "_ZN6Kokkos4Impl33cuda_parallel_launch_local_memoryINS0_11ParallelForIN6billow10GpuDgStageINS3_10Eule"
    "rSplitINS3_5SpaceILi2ELi2EEEEEEENS_10TeamPolicyIJEEENS_4CudaEEEEEvT_"
)
NAME = "GpuDgStage<EulerSplit<Space<2, 2>>>"
PTXAS = f"""ptxas info    : Compiling entry function '{SYMBOL}' for 'sm_80'
ptxas info    : Function properties for {SYMBOL}
    1144 bytes stack frame, 1584 bytes spill stores, 1572 bytes spill loads
ptxas info    : Used 255 registers, used 1 barriers, 1144 bytes cumulative stack size, 8 bytes smem
"""


def clang_report(spills, scratch):
    lines = [f"Function Name: {SYMBOL}", "TotalSGPRs: 20", "VGPRs: 256", "AGPRs: 12"]
    lines += [f"ScratchSize [bytes/lane]: {scratch}", "SGPRs Spill: 1", f"VGPRs Spill: {spills}"]
    lines += ["LDS Size [bytes/block]: 8"]
    return "".join(f"k.hpp:1:1: remark: {line} [-Rpass-analysis=kernel-resource-usage]\n" for line in lines)


def defaults():
    return [
        resources.Kernel(f"TeamLoop<{stage}<{equation}>, true>", target, 64, 0, 0, 0)
        for stage in ("GpuDgStage", "GpuLineStage")
        for equation in ("EulerSplit<Space<2, 2>>", "ShallowWaterSplit<Space<2, 2>, false>")
        for target in ("sm_80", "sm_90", "gfx90a")
    ]


def test_a_spill_on_cuda_is_a_fault():
    kernels = resources.read_ptxas(PTXAS)
    assert kernels == [resources.Kernel(NAME, "sm_80", 255, 1584, 1144, 8)]
    assert resources.faults(defaults() + kernels) == [f"sm_80: {NAME} spills 1584 bytes"]


@pytest.mark.parametrize(("spills", "scratch", "spilled"), [(0, 0, 0), (12, 0, 0), (0, 64, 0), (12, 64, 48)])
def test_on_hip_only_vector_registers_that_reach_memory_count(spills, scratch, spilled):
    kernels = resources.read_clang(clang_report(spills, scratch))
    assert kernels == [resources.Kernel(NAME, "gfx90a", 268, spilled, scratch, 8)]
    assert any("spills" in fault for fault in resources.faults(defaults() + kernels)) == bool(spilled)


@pytest.mark.parametrize(
    "name",
    [
        defaults()[-1].name,
        "TeamLoop<GpuLineMaxima<EulerSplit<Space<1, 1>>>>",
        "TeamLoop<GpuSurvey<ShallowWater<Space<2, 2>>>, true>",
    ],
)
def test_no_kernel_of_a_default_run_may_spill(name):
    spilling = resources.Kernel(name, "sm_90", 255, 8, 8, 0)
    assert resources.faults([*defaults(), spilling]) == [f"sm_90: {name} spills 8 bytes"]


def test_a_default_stage_may_not_use_the_stack():
    kernels = resources.read_clang(clang_report(spills=0, scratch=64))
    assert resources.faults(defaults() + kernels) == [f"gfx90a: {NAME} has 64 bytes of stack"]


def test_other_kernels_may_spill():
    assert not resources.faults(
        [*defaults(), resources.Kernel("GpuDgStage<Other<Space<2, 2>>>", "sm_90", 255, 8, 8, 0)]
    )


def test_a_missing_default_kernel_is_a_fault():
    assert resources.faults(defaults()[1:]) == ["sm_80: there is no GpuDgStage kernel for EulerSplit in 2D"]


def test_a_stage_on_the_sphere_does_not_stand_for_one_in_the_plane():
    first, *others = defaults()
    on_sphere = resources.Kernel(first.name.replace("Space<2, 2>", "Space<2, 3>"), first.target, 64, 0, 0, 0)
    assert resources.faults([on_sphere, *others]) == resources.faults(others) != []


def test_a_report_in_another_form_is_an_error():
    with pytest.raises(ValueError, match="spill stores"):
        resources.read_ptxas(PTXAS.replace("spill stores", "spilt"))


@pytest.mark.parametrize(("registers", "share"), [(32, 1), (80, 0.375), (128, 0.25), (129, 0.1875)])
def test_a_default_stage_must_fill_a_quarter_of_a_multiprocessor(registers, share):
    stage = resources.Kernel(
        "TeamLoop<GpuDgStage<EulerSplit<Space<2, 2>>>, true>", "sm_80", registers, 0, 0, 0
    )
    assert resources.occupancy(registers) == share
    assert len(resources.faults([*defaults(), stage])) == (share < 0.25)


STAGE = "_Z6launchIN6billow8TeamLoopINS0_10GpuDgStageINS0_10EulerSplitINS0_5SpaceILi2ELi2EEEEEEELb1EEEEvT_"


def sass_of(symbol, body):
    return f"//--------------------- .text.{symbol} --------------------------\n{body}\n"


# The instructions are as nvdisasm prints them for small kernels with these faults.
@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("LDS.64 R8, [RZ] ; ATOMG.E.CAS.STRONG.GPU PT, RZ, [R4], R8, R9 ;", None),
        ("LDS.64 R8, [RZ] ; ATOMS.OR RZ, [R2], R3 ; RED.E.ADD.F64.RN.STRONG.GPU [R2.64], R4 ;", None),
        ("LD.E.64 R8, [R6.64] ;", "generic addresses"),
        ("LDS.64 R8, [RZ] ; ST.E.64 [R6.64], R4 ;", "generic addresses"),
        ("LDS.64 R8, [RZ] ; ATOMG.E.CAS.64.STRONG.GPU PT, RZ, [R4], R8, R10 ;", "compare-and-swap"),
        ("LDS.64 R8, [RZ] ; ATOM.E.CAS.64.STRONG.GPU P1, RZ, [R6], R16, R18 ;", "compare-and-swap"),
        ("LDS.64 R8, [RZ] ; ATOMS.CAST.SPIN R7, [0x8], R6, R7 ;", "compare-and-swap"),
    ],
)
def test_the_machine_code_of_a_default_stage_is_read(body, fault):
    found = machine_code.faults(sass_of(STAGE, body))
    assert len(found) == (fault is not None) and all(fault in line for line in found)


def test_no_kernel_may_swap_in_a_loop_or_make_the_host_wait():
    swaps = sass_of("_Z6launchIN6billow9GpuReduceEEvT_", "ATOMS.CAST.SPIN.64 R10, [RZ], R8, R10 ;")
    waits = sass_of("_Z22launch_constant_memoryIN6billow8AddArrayEEvv", "EXIT ;")
    assert machine_code.faults(swaps + waits) == [
        "AddArray is not passed as an argument, so the host waits for each launch",
        "GpuReduce has a compare-and-swap loop",
    ]


def test_machine_code_that_cannot_be_read_is_a_fault():
    assert machine_code.faults("another format") == ["the machine code has none of Billow's kernels"]


def test_no_kernel_may_copy_its_arguments_to_the_stack():
    copies = resources.Kernel("GpuReconcile<Other<Space<2, 2>>>", "sm_80", 90, 0, 1240, 0)
    assert resources.faults([*defaults(), copies]) == [f"sm_80: {copies.name} has 1240 bytes of stack"]


@pytest.mark.parametrize(
    ("terms", "spilled", "passes"), [("true", 64, True), ("true", 72, False), ("false", 8, False)]
)
def test_only_the_stage_with_viscosity_and_tracers_may_spill_a_little(terms, spilled, passes):
    name = f"TeamLoop<GpuDgStage<EulerSplit<Space<2, 2>>, 4, {terms}>, true>"
    kernel = resources.Kernel(name, "sm_90", 128, spilled, spilled, 0)
    assert (resources.faults([*defaults(), kernel]) == []) == passes
