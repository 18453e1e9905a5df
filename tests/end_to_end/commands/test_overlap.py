"""The messages of a stage travel while the blocks that need none of them are worked on."""

import os
import re

import pytest
from run_files import settings, summary


@pytest.mark.parametrize(
    "mesh", [["mesh.blocks=[40,160]"], ["operator.family=upwind", "mesh.blocks=[4,16]"]], ids=["dg", "upwind"]
)
def test_the_interior_is_launched_between_the_sends_and_the_wait(billow, stage_events, tmp_path, mesh):
    library = os.environ["BILLOW_KERNEL_FAULTS"]
    traced = ["env", f"KOKKOS_PROFILE_LIBRARY={library}", "FAULT_TRACE=1", "FAULT_RANK=0"]
    one_step = settings(*mesh, "time.method=ssprk54", "time.cfl=0.5", "time.end=1e-6")
    log = billow("run", "kelvin-helmholtz", *one_step, "--output", "out", ranks=2, wrapper=traced).stderr
    assert summary(tmp_path / "out")["steps"] == 1
    events = stage_events(log).replace("f", "")
    assert len(re.findall(r"sk(?:pk)+wk", events)) == 5, events
    assert "k" not in re.sub(r"sk(?:pk)+wk", "", events)
