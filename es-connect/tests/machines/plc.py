"""A pymodbus server on the loopback interface: plc.py PORT, in the test's folder.

Each write of x goes into the file `writes`. While a file has a fault's name, it has that fault.
"""

import struct
import sys
import time
from pathlib import Path

from pymodbus.constants import ExcCodes
from pymodbus.server import StartTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

X, Y, COST, HEARTBEAT, READBACK = 0, 2, 0, 4, 5


def words(form, value):
    packed = struct.pack(">" + form, value)
    return list(struct.unpack(f">{len(packed) // 2}H", packed))


def number(form, registers):
    return struct.unpack(">" + form, struct.pack(f">{len(registers)}H", *registers))[0]


held = {X: -1.0, Y: 1.0}


async def act(function, _first, address, _count, registers, values):
    if Path("busy").exists():
        return ExcCodes.DEVICE_BUSY
    if values and Path("refusing").exists():
        return ExcCodes.ILLEGAL_VALUE
    if values and address == X:
        if Path("clamping").exists():
            values[:] = words("f", min(number("f", values), 0.0))
        held[X] = number("f", values)
        with open("writes", "a") as log:
            print(held[X], file=log)
    elif values:
        held[Y] = number("h", values) / 100
    elif function == 4 and not Path("frozen").exists():
        registers[COST : COST + 4] = words("d", (held[X] - 1) ** 2 + (held[Y] + 0.5) ** 2)[::-1]
        registers[HEARTBEAT] = int(500 * time.monotonic()) % 65536
        registers[READBACK : READBACK + 2] = words("i", round(1000 * (held[X] - 10)))


bits = [SimData(0, values=False, datatype=DataType.BITS)]
holding = [
    SimData(X, values=held[X], datatype=DataType.FLOAT32),
    SimData(Y, values=100, datatype=DataType.INT16),
]
measured = [SimData(0, count=7, values=0, datatype=DataType.UINT16)]
device = SimDevice(id=3, simdata=(bits, bits, holding, measured), action=act)
StartTcpServer(device, address=("127.0.0.1", int(sys.argv[1])))
