"""What holds for every machine."""

import signal
import time

import pytest
from rig import longest_move


def test_it_is_tuned_at_the_pace_of_dt_and_left_at_the_answer(machine):
    began = time.monotonic()
    summary = machine.scenario(dt=0.03, hold=None, steps=100).run().exits(0)
    assert time.monotonic() - began > 3
    assert summary["estimate"] == pytest.approx([1, -0.5], abs=0.05)
    assert summary["left_at"] == summary["estimate"]
    assert machine.writes()[-1] == pytest.approx(summary["estimate"][0], abs=1e-6)
    machine.assert_honest()


def test_a_check_and_a_refusal_write_nothing(machine):
    machine.scenario().call("check", "s.ron", "--connect").exits(0)
    rows = [line.split() for line in machine.read("out").splitlines()]
    assert any(row[:2] == ["input", "x1"] and "-1" in row for row in rows)
    assert any(row[:2] == ["output", "cost"] for row in rows)
    for start in ["Current", "[1, 1]"]:
        machine.scenario(start=start, bounds="[(0, 3), (-3, 3)]").run()
        machine.exits(2, "is at -1, outside its `bounds`")
    (machine.folder / "study.ron").write_text('(scenarios: ["s.ron"], designs: ["sinusoidal"])')
    machine.scenario(start="[0, 0]").call("compare", "study.ron").exits(2, "machine")
    assert machine.writes() == []


def test_a_server_that_is_killed_and_restarted_is_found_again(machine):
    machine.scenario(steps=80, dt=0.02, max_move=0.4).run().after(25).kill()
    machine.says("trying again")
    machine.start()
    summary = machine.exits(0, "in order again")
    assert (summary["steps"], summary["skipped"]) == (80, 0)
    assert summary["estimate"] == pytest.approx([1, -0.5], abs=0.3)
    machine.assert_honest()
    # The restart put it back at -1, and the way from there keeps to `max_move` too.
    assert longest_move([-1, *machine.writes()]) <= 0.4 + 1e-6


def test_past_the_timeout_the_journal_is_whole_and_the_run_can_go_on(machine):
    machine.scenario({"timeout": 1}, dt=0.02).run("--journal", "j").after(10).kill()
    summary = machine.exits(3, "timed out", "not left where")
    before = machine.column("cost")
    assert (summary["status"], summary["steps"]) == ("plant-failed", len(before))
    machine.start()
    machine.scenario(dt=0.02).run("--journal", "j", "--resume").exits(0)
    assert machine.column("cost")[: len(before)] == before
    assert len(machine.writes()) == 40 - len(before) + 1


def test_a_resume_begins_where_the_machine_is_and_remembers_the_start(machine):
    machine.scenario(max_move=0.4, leave_at="Start", dt=0.02, steps=60)
    machine.run("--journal", "j").after(25).es.kill()
    machine.exits(-signal.SIGKILL)
    assert machine.writes()[-1] > -0.5
    assert machine.run("--journal", "j", "--resume").exits(0)["left_at"] == [-1, 1]
    writes = machine.writes()
    assert writes[-1] == -1 and longest_move([-1, *writes]) <= 0.4 + 1e-6


def test_ctrl_c_puts_it_back_in_short_moves(machine):
    machine.scenario(max_move=0.3, leave_at="Start", steps=5000)
    machine.run().after(30).es.send_signal(signal.SIGINT)
    assert machine.exits(130)["left_at"] == [-1, 1]
    writes = machine.writes()
    assert writes[-1] == -1 and max(writes) > -0.5 and longest_move(writes) <= 0.3 + 1e-6


def test_a_trip_ends_the_run_and_leaves_the_machine_within_it(machine):
    summary = machine.scenario(trips='[(output: "cost", min: 1)]').run().exits(6)
    costs, (x, y) = machine.column("cost"), summary["left_at"]
    assert costs[-1] < 1 <= min(costs[:-1]) and (x - 1) ** 2 + (y + 0.5) ** 2 >= 1
    assert machine.writes()[-1] == pytest.approx(x, abs=1e-6)


def test_a_server_that_stops_answering_times_out(machine):
    machine.scenario({"timeout": 1}, steps=5000).run().after(5)
    machine.server.send_signal(signal.SIGSTOP)
    machine.exits(3, "timed out")
    machine.assert_honest()


def test_a_server_that_is_not_there_is_named(machine):
    machine.kill()
    machine.scenario({"timeout": 0.3}).run().exits(3, "wrote nothing", "no connection to")
