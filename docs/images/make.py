"""Makes report.png, live.png and rastrigin.png in this folder.

Usage: python docs/images/make.py ES. It needs Chromium, playwright and pillow.
"""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

FOLDER = Path(__file__).resolve().parent
sys.path.insert(0, str(FOLDER.parent.parent / ".ci"))

from live import wait_for_steps, watched  # noqa: E402
from pages import launch  # noqa: E402

OVEN = """(
    title: "an oven",
    plant: Ode(
        states: [(name: "T", start: 120, rate: "(20 + 4*heater - T)/120")],
        outputs: {"temperature": "T"},
        cost: "90 - 0.01*(T - 180)^2",
    ),
    names: ["heater"], goal: Maximize, start: [25], bounds: [(0, 60)], amplitude: 3,
    sensor: (noise: 0.2), dt: 5, steps: 3000,
)"""

# A noisy peak that answers fifty times a second.
PEAK = """
import json, math, random, sys, time
random.seed(1)
for line in sys.stdin:
    a, b = json.loads(line)["input"]
    time.sleep(0.02)
    print(100 * math.exp(-((a - 1.2) ** 2 + (b + 0.7) ** 2) / 3) + random.gauss(0, 1), flush=True)
"""
BEAM = """(
    title: "a beamline", plant: Process(command: [PYTHON, "peak.py"]), names: ["Q1", "Q2"],
    goal: Maximize, start: [0, 0], amplitude: 0.1, hold: 1, steps: 2000,
)"""


def save(shot: bytes, name: str) -> None:
    """Saves a screenshot in few colours, which keeps it small."""
    image = Image.open(io.BytesIO(shot)).convert("RGB")
    image.quantize(128, Image.Quantize.MAXCOVERAGE).save(FOLDER / name, optimize=True)


def top(page: Page) -> bytes:
    """The page down to the end of its second figure."""
    last = page.locator("figure").nth(1).bounding_box()
    assert last is not None
    height = last["y"] + last["height"] + 12
    shot = page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": 930, "height": height})
    return bytes(shot)


def main() -> None:
    """Makes the pictures."""
    es = sys.argv[1]
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        oven, beam, report = (Path(name, file) for file in ("oven.ron", "beam.ron", "oven.html"))
        oven.write_text(OVEN)
        beam.write_text(BEAM.replace("PYTHON", f'r"{sys.executable}"'))
        Path(name, "peak.py").write_text(PEAK)
        page = launch(playwright).new_page(viewport={"width": 930, "height": 800})
        subprocess.run([es, "run", oven, "--report", report], check=True)
        page.goto(report.as_uri())
        save(top(page), "report.png")
        subprocess.run([es, "paper", "--out", name], check=True)
        page.goto(Path(name, "7-rastrigin-paths.svg").as_uri())
        save(page.locator("svg").first.screenshot(), "rastrigin.png")
        with watched(page, [es, "run", str(beam)]):
            wait_for_steps(page, 120)
            save(top(page), "live.png")


if __name__ == "__main__":
    main()
