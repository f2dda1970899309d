"""Registers' formats, exceptions and the heartbeat."""

import pytest

HEARTBEAT = {"heartbeat": "(register: 4, table: Input)"}


def test_a_scaled_read_back_is_read_and_a_whole_register_sets_the_resolution(plc):
    readbacks = """[(register: 5, table: Input, format: I32, scale: 0.001, offset: 10),
        (register: 2, format: I16, scale: 0.01)]"""
    plc.scenario({"readbacks": readbacks, "tolerance": 0.001} | HEARTBEAT).run().exits(0)
    hundredths = [100 * y for y in plc.column("x2_applied")]
    assert hundredths == pytest.approx([round(y) for y in hundredths], abs=1e-9)
    plc.assert_honest()


def test_a_register_that_does_not_exist_is_found_before_any_write(plc):
    plc.scenario({"outputs": '{"cost": (register: 900)}'}).run()
    plc.exits(2, "holding register 900", "illegal data address")
    assert plc.writes() == []


@pytest.mark.parametrize(
    ("fault", "message"), [("clamping", "clamped or refused"), ("refusing", "illegal data value")]
)
def test_a_write_that_is_clamped_or_refused_ends_the_run(plc, fault, message):
    plc.scenario(steps=5000).run().after(20).fault(fault)
    plc.exits(3, message)
    plc.assert_honest()


def test_a_busy_device_is_waited_for(plc):
    plc.scenario(steps=100).run().after(5).fault("busy")
    plc.says("the device is busy")
    plc.mend("busy")
    assert plc.exits(0)["skipped"] == 0


def test_nothing_is_measured_while_the_heartbeat_stands_still(plc):
    plc.scenario(HEARTBEAT | {"timeout": 1}, steps=5000).run().after(5).fault("frozen")
    plc.exits(3, "`heartbeat`, input register 4 (U16), has not changed")
    plc.assert_honest()
