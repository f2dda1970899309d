"""Real servers on the loopback interface, and `es` beside them. See .ci/machines.sh."""

import pytest
from rig import Ioc, Plc


def serving(kind, folder):
    machine = kind(folder)
    try:
        machine.start()
        yield machine
    finally:
        machine.close()


@pytest.fixture
def ioc(tmp_path):
    yield from serving(Ioc, tmp_path)


@pytest.fixture
def plc(tmp_path):
    yield from serving(Plc, tmp_path)


@pytest.fixture(params=[Ioc, Plc])
def machine(request, tmp_path):
    yield from serving(request.param, tmp_path)
