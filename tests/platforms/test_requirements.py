from importlib import metadata

import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize(("machine", "allowed"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_a_numba_whose_llvmlite_has_a_wheel(machine, allowed):
    """From 0.63 on, numba needs llvmlite 0.46."""
    mac = {"sys_platform": "darwin", "platform_machine": machine, "extra": ""}
    bounds = [
        each.specifier
        for each in map(Requirement, metadata.requires("tapkit-assignment"))
        if each.name == "numba" and (not each.marker or each.marker.evaluate(mac))
    ]
    assert all("0.62.1" in bound for bound in bounds)
    assert all("0.63.0" in bound for bound in bounds) == allowed
