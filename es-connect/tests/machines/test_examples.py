"""The shipped examples, as the manual runs them."""

import os
import sys

import pytest
from rig import HERE, Machine

EXAMPLES = HERE.parents[2] / "examples"


@pytest.mark.parametrize(
    ("name", "server", "port", "best"),
    [
        ("epics", ["/bin/sh", EXAMPLES / "epics/ioc.sh"], 25064, [1.5, -0.8]),
        ("modbus", [sys.executable, EXAMPLES / "modbus/plc.py"], 25502, [32, 65]),
    ],
)
def test_an_example_finds_its_optimum(tmp_path, name, server, port, best):
    # This environment has another port, so the example's own addresses must be the ones in use.
    machine = Machine(tmp_path)
    machine.port, machine.command = port, lambda: server
    machine.environment["PATH"] = os.defpath
    try:
        machine.start()
        summary = machine.call("run", EXAMPLES / name / "scenario.ron", "--json").exits(0)
    finally:
        machine.close()
    assert summary["estimate"] == pytest.approx(best, rel=0.08)
    assert summary["verdict"]["good"], summary["verdict"]
