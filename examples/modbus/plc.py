"""A pretend air handler, served by Modbus on the loopback interface only. Ctrl-C ends it.

It draws the least power, 12 kW, with the fan at 32 Hz and the damper 65% open.
It needs pymodbus: pip install "pymodbus>=3.16,<4"
"""

import random
import struct
import time

from pymodbus.server import StartTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

ADDRESS = ("127.0.0.1", 25502)
FAN, DAMPER, POWER, HEARTBEAT = 100, 102, 200, 201


async def scan(
    _function: int, first: int, _address: int, _count: int, registers: list[int], _values: object
) -> None:
    """Bring the measurements up to date before each request."""
    words = registers[FAN - first : FAN - first + 2]
    (fan,) = struct.unpack(">f", struct.pack(">2H", *words))
    damper = registers[DAMPER - first] / 10
    power = 12 + 0.02 * (fan - 32) ** 2 + 0.003 * (damper - 65) ** 2 + random.gauss(0, 0.02)
    registers[POWER - first] = round(100 * power)
    registers[HEARTBEAT - first] = int(50 * time.monotonic()) % 65536


def main() -> None:
    """Serve one block of registers, which both tables show."""
    registers = [
        SimData(FAN, values=45.0, datatype=DataType.FLOAT32),
        SimData(DAMPER, values=400, datatype=DataType.UINT16),
        SimData(POWER, count=2, values=0, datatype=DataType.UINT16, readonly=True),
    ]
    print("serving on {}:{}".format(*ADDRESS), flush=True)
    try:
        StartTcpServer(SimDevice(id=1, simdata=registers, action=scan), address=ADDRESS)
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
