"""Compare `es run` on an FMU with FMPy simulating the inputs that the run applied."""

import importlib
import subprocess
import sys
import tempfile
import zipfile
from contextlib import chdir
from pathlib import Path
from typing import Any

# By name, since FMPy has no types to check against.
fmpy = importlib.import_module("fmpy")
np = importlib.import_module("numpy")

FIXTURES = Path(__file__).resolve().parent.parent / "es-runner/tests/outside/fixtures"
DT, STEPS = 0.1, 500
PARAMS = {"tau": 0.3, "gain": 1.5, "bias": -0.25, "tank.level": 2}
OUTPUTS = {
    2: ["tank.level", "s[2]", "offset", "count", "odd", "level"],
    3: ["tank.level", "s[2]", "offset", "count", "odd", "level", "f32", "i8", "u16", "i64", "u64"],
}


def build(version: int) -> Path:
    """Compile and zip the unit, in the folder that FMPy looks in for this platform."""
    binary, unit = "lagged" + fmpy.sharedLibraryExtension, Path(f"unit{version}.fmu")
    # FMPy looks up all of the standard's functions, and the unit has only those a simulation calls.
    standard = fmpy.fmi2.FMU2Slave if version == 2 else fmpy.fmi3.FMU3Slave
    names = [name for name in dir(standard) if name.startswith(f"fmi{version}")]
    rest = [f"__attribute__((weak)) void {name}(void) {{ __builtin_trap(); }}" for name in names]
    Path("rest.c").write_text("\n".join(rest))
    sources = [str(FIXTURES / "unit.c"), "rest.c"]
    subprocess.run(
        ["cc", "-shared", "-fPIC", f"-DFMI={version}", *sources, "-o", binary, "-lm"], check=True
    )
    platform = fmpy.platform if version == 2 else fmpy.platform_tuple
    with zipfile.ZipFile(unit, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(FIXTURES / f"fmi{version}.xml", "modelDescription.xml")
        archive.write(binary, f"binaries/{platform}/{binary}")
        archive.writestr("resources/offset.txt", "12.5")
    return unit


def run(es: Path, unit: Path, variables: list[str]) -> Any:
    """Return the trace of a closed-loop run, with the variables as y0, y1 and so on."""
    outputs = ", ".join(f'"y{i}": "{name}"' for i, name in enumerate(variables))
    params = ", ".join(f'"{name}": {value}' for name, value in PARAMS.items())
    Path("s.ron").write_text(f"""(
        plant: Fmu(path: "{unit}", inputs: ["u1", "u2"], outputs: {{{outputs}}},
            cost: "(y0 - 1)^2 + abs(y1)", params: {{{params}}}),
        start: [0, 1], amplitude: 0.3, gain: 0.05, omega: 2, dt: {DT}, steps: {STEPS},
    )""")
    command = [str(es), "run", "s.ron", "--trace", "trace.csv"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return np.genfromtxt("trace.csv", delimiter=",", names=True)


def simulate(unit: Path, trace: Any, variables: list[str]) -> Any:
    """Return what FMPy reads at the end of each step."""
    params = dict(PARAMS)
    # An input that es holds constant is a signal to FMPy.
    bias = np.full(len(trace), params.pop("bias"))
    columns = [trace["t"], trace["x1_applied"], trace["x2_applied"], bias]
    result = fmpy.simulate_fmu(
        str(unit),
        start_values=params,
        input=np.rec.fromarrays(columns, names=["time", "u1", "u2", "bias"]),
        output=variables,
        output_interval=DT,
        stop_time=DT * STEPS,
    )
    return result[1:]


def main() -> None:
    """Exit with an error unless every output agrees at every step."""
    es = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for version, variables in OUTPUTS.items():
            unit = build(version)
            trace = run(es, unit, variables)
            theirs = simulate(unit, trace, variables)
            if not len(trace) == len(theirs) == STEPS or np.ptp(trace["y0"]) < 0.5:
                sys.exit(f"FMI {version}: the runs are too short or too still to compare")
            gaps = [np.abs(trace[f"y{i}"] - theirs[name]) for i, name in enumerate(variables)]
            worst = np.max(gaps)
            print(f"FMI {version}: es and FMPy differ by at most {worst:.1e}")
            if not worst <= 1e-12:
                sys.exit("that is too much")


if __name__ == "__main__":
    main()
