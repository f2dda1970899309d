"""One machine in two protocols. It starts at (-1, 1), and its cost is least at (1, -0.5)."""

import csv
import json
import math
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ES = os.environ["ES"]
BASE = Path(os.environ["EPICS_BASE"])
TOOLS = next(BASE.glob("bin/*/softIoc")).parent
PATIENCE = 60


def until(condition):
    began = time.monotonic()
    while not condition():
        assert time.monotonic() - began < PATIENCE
        time.sleep(0.01)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def loopback(port):
    """A whole environment, whose PATH has no caRepeater, since that would outlive the test."""
    repeater = str(free_port())
    return {
        "PATH": os.devnull,
        "EPICS_BASE": str(BASE),
        "EPICS_CA_AUTO_ADDR_LIST": "NO",
        "EPICS_CA_ADDR_LIST": "127.0.0.1",
        "EPICS_CAS_INTF_ADDR_LIST": "127.0.0.1",
        "EPICS_CAS_AUTO_BEACON_ADDR_LIST": "NO",
        "EPICS_CAS_BEACON_ADDR_LIST": "127.0.0.1",
        "EPICS_CA_SERVER_PORT": str(port),
        "EPICS_CAS_SERVER_PORT": str(port),
        "EPICS_CA_REPEATER_PORT": repeater,
        "EPICS_CAS_BEACON_PORT": repeater,
    }


def record(fields):
    return ", ".join(f"{name}: {value}" for name, value in fields.items() if value is not None)


def longest_move(inputs):
    return max(abs(a - b) for a, b in zip(inputs, inputs[1:], strict=False))


class Machine:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.environment = loopback(self.port)
        self.server = self.es = None

    def start(self):
        self.server = subprocess.Popen(self.command(), cwd=self.folder, env=self.environment)
        until(lambda: listens(self.port))

    def kill(self):
        self.server.kill()
        self.server.wait()

    def close(self):
        for process in filter(None, [self.es, self.server]):
            process.kill()
            process.wait()

    def scenario(self, plant=None, **fields):
        usual = {"start": "Current", "bounds": "[(-3, 3), (-3, 3)]", "amplitude": 0.5}
        usual |= {"dt": 0.01, "hold": 0.01, "steps": 40}
        form = f"{self.FORM}({record(self.plant() | {'timeout': 20} | (plant or {}))})"
        (self.folder / "s.ron").write_text(f"(plant: {form}, {record(usual | fields)})")
        return self

    def call(self, *arguments):
        with open(self.folder / "out", "w") as out, open(self.folder / "err", "w") as err:
            streams = {"stdout": out, "stderr": err}
            command = [ES, *arguments]
            self.es = subprocess.Popen(command, cwd=self.folder, env=self.environment, **streams)
        return self

    def run(self, *flags):
        return self.call("run", "s.ron", "--json", "--trace", "trace.csv", *flags)

    def read(self, name):
        path = self.folder / name
        return path.read_text() if path.exists() else ""

    def after(self, steps):
        until(lambda: self.read("trace.csv").count("\n") > steps or self.es.poll() is not None)
        assert self.es.poll() is None, self.read("err")
        return self

    def says(self, text):
        until(lambda: text in self.read("err") or self.es.poll() is not None)
        assert text in self.read("err")

    def exits(self, status, *parts):
        """Check the exit status and standard error, and return the summary if there is one."""
        assert self.es.wait(PATIENCE) == status, self.read("err")
        assert all(part in self.read("err") for part in parts), self.read("err")
        return json.loads(self.read("out")) if self.read("out").startswith("{") else None

    def column(self, name):
        rows = csv.DictReader(self.read("trace.csv").splitlines())
        return [float(row[name] or "nan") for row in rows]

    def assert_honest(self):
        """Each cost in the trace belongs to the input in its own row."""
        rows = zip(*map(self.column, ["x1_applied", "x2_applied", "cost"]), strict=True)
        measured = [row for row in rows if not math.isnan(row[2])]
        assert measured
        for x, y, cost in measured:
            assert cost == pytest.approx((x - 1) ** 2 + (y + 0.5) ** 2, abs=1e-5)


class Ioc(Machine):
    FORM = "Epics"

    def command(self):
        return [TOOLS / "softIoc", "-S", "-a", HERE / "machine.acf", "-d", HERE / "machine.db"]

    def plant(self):
        return {"inputs": '["T:X", "T:Y"]', "outputs": '{"cost": "T:COST"}'}

    def tool(self, name, *arguments):
        command = [TOOLS / name, "-w", "20", "-t", *arguments]
        done = subprocess.run(command, env=self.environment, capture_output=True, check=True)
        return done.stdout.decode()

    def put(self, name, value):
        self.tool("caput", name, str(value))

    def writes(self):
        count = int(self.tool("caget", "T:LOG.NUSE"))
        return [float(x) for x in self.tool("caget", "-g17", "T:LOG").split()[1 : count + 1]]


class Plc(Machine):
    FORM = "Modbus"

    def command(self):
        (self.folder / "writes").write_text("")
        return [sys.executable, HERE / "plc.py", str(self.port)]

    def plant(self):
        return {
            "address": f'"127.0.0.1:{self.port}"',
            "unit": 3,
            "inputs": "[(register: 0, format: F32), (register: 2, format: I16, scale: 0.01)]",
            "outputs": '{"cost": (register: 0, table: Input, format: F64, swap_words: true)}',
        }

    def fault(self, name):
        (self.folder / name).touch()

    def mend(self, name):
        (self.folder / name).unlink()

    def writes(self):
        return [float(x) for x in self.read("writes").split()]
