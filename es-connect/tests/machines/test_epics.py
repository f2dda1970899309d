"""Records' limits, alarms and time stamps."""

import math
import time

import pytest
from rig import BASE


def outputs(**channels):
    pairs = ", ".join(f'"{name}": "T:{channel}"' for name, channel in channels.items())
    return {"outputs": f"{{{pairs}}}"}


def test_channels_that_cannot_serve_are_refused_before_any_write(ioc):
    ioc.scenario(bounds="[(-3, 3), (-3, 9)]").run().exits(2, "drive limits of `T:Y`, -5 to 5")
    ioc.scenario({"inputs": '["T:X", "T:LOCKED"]'}).run().exits(2, "no write access to `T:LOCKED`")
    ioc.scenario(outputs(cost="TEXT")).run().exits(2, "`T:TEXT` is text")
    ioc.scenario(outputs(cost="LOG")).run().exits(2, "`T:LOG` is an array")
    ioc.scenario(outputs(cost="COST", b="TYPO") | {"timeout": 2}).run().exits(3, "to `T:TYPO`;")
    assert ioc.writes() == []


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [("DRVH", -0.9, "clamped or refused: `T:X` holds -0.9"), ("DISP", 1, "`T:X` was refused")],
)
def test_a_write_that_is_clamped_or_refused_ends_the_run(ioc, field, value, message):
    ioc.scenario(steps=5000).run().after(20).put(f"T:X.{field}", value)
    ioc.exits(3, message)
    ioc.assert_honest()


@pytest.mark.parametrize("channel", ["SCANNED", "LINKED"])
def test_an_output_that_comes_later_than_dt_is_waited_for(ioc, channel):
    summary = ioc.scenario(outputs(cost=channel), hold=0.02, steps=24).run().exits(0)
    assert summary["skipped"] == 0
    ioc.assert_honest()


def test_an_output_that_is_never_updated_is_no_measurement(ioc):
    ioc.scenario(outputs(cost="FROZEN") | {"timeout": 1}).run()
    assert ioc.exits(3, "`T:FROZEN` has not been updated since the write")["steps"] == 0
    # One that nothing depends on is only missing from the trace.
    ioc.scenario(outputs(cost="COST", spare="FROZEN")).run().exits(0, "T:FROZEN")
    assert all(map(math.isnan, ioc.column("spare")))


def test_an_invalid_alarm_is_no_measurement_and_outlasts_max_skips(ioc):
    ioc.scenario(steps=150, max_skips=20).run().after(10).put("T:BROKEN", 1)
    time.sleep(1)
    ioc.put("T:BROKEN", 0)
    summary = ioc.exits(0, "INVALID alarm (LOLO)")
    assert summary["skipped"] > 0
    assert summary["estimate"] == pytest.approx([1, -0.5], abs=0.05)
    ioc.assert_honest()
    ioc.put("T:BROKEN", 1)
    ioc.scenario({"timeout": 1}, steps=5000).run().exits(3, "timed out", "INVALID alarm")


def test_a_measurement_is_newer_than_the_arrival_of_the_read_backs(ioc):
    plant = outputs(cost="BEHIND") | {"readbacks": '["T:RAMP", "T:Y"]', "tolerance": 0.001}
    ioc.scenario(plant, amplitude=1, steps=8).run().exits(0)
    assert ioc.column("cost") == pytest.approx(ioc.column("x1_applied"), abs=0.001)
    plant |= {"readbacks": '["T:FROZEN", "T:Y"]', "timeout": 0.5}
    ioc.scenario(plant).run().exits(3, "read-back `T:FROZEN` is 7, not within 0.001")


def test_a_lost_beam_is_waited_out_though_it_stops_the_monitor(ioc):
    plant = outputs(cost="SCANNED", charge="CHARGE") | {"on_change": '["charge"]', "timeout": 1}
    ioc.scenario(plant, only_while='[(output: "charge", min: 10)]', steps=5000).run().after(3)
    ioc.put("T:CHARGE", 0)
    ioc.put("T:SCANNED.SCAN", "Passive")
    time.sleep(2)
    ioc.put("T:SCANNED.SCAN", ".1 second")
    ioc.put("T:CHARGE", 20)
    ioc.after(len(ioc.column("cost")) + 4).es.terminate()
    ioc.es.wait()
    assert ioc.column("charge")[-1] == 20 and ioc.column("charge").count(0) > 10
    ioc.assert_honest()


def test_a_record_of_whole_numbers_gets_whole_numbers(ioc):
    plant = {"inputs": '["T:X", "T:WHOLE"]'}
    ioc.scenario(plant, steps=10).run().exits(0, "`T:WHOLE` moves in steps of 1")
    ioc.scenario(plant, resolution="[0, 1]", amplitude=1, steps=10).run().exits(0)
    assert "steps of 1" not in ioc.read("err")


def test_libca_is_found_where_pyepics_finds_it_or_else_explained(ioc):
    library = next(BASE.glob("lib/*/libca.so"))
    del ioc.environment["EPICS_BASE"]
    usual = dict(ioc.environment)
    ioc.scenario().call("check", "s.ron").exits(0)
    ioc.run().exits(2, "libca", "EPICS_BASE", "conda")
    for name, value in [("PYEPICS_LIBCA", library), ("LD_LIBRARY_PATH", library.parent)]:
        ioc.environment = usual | {name: str(value)}
        ioc.call("check", "s.ron", "--connect").exits(0)
