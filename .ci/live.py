"""Watches a run in headless Chromium, and presses each of the live page's buttons.

Usage: live.py ES SCENARIO [--shots DIR]. The scenario must run until it is stopped.
"""

import argparse
import json
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pages import INSPECT, WIDTHS, launch
from playwright.sync_api import Page, expect, sync_playwright


@contextmanager
def watched(page: Page, command: list[str]) -> Iterator[subprocess.Popen[str]]:
    """Starts `command` with --watch, and opens the address that it prints."""
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [*command, "--json", "--watch"], stdout=pipe, stderr=pipe, text=True
    ) as es:
        try:
            assert es.stderr is not None
            address = es.stderr.readline().split()[-1]
            assert address.startswith("http://127.0.0.1:"), address
            page.goto(address)
            yield es
        finally:
            es.kill()


def steps(page: Page) -> int:
    """The steps that the page's report has."""
    found = re.search(r"([\d,]+) of [\d,]+ steps with", page.inner_text("#run"))
    return int(found[1].replace(",", "")) if found else 0


def wait_for_steps(page: Page, least: int) -> None:
    """Waits until the page, by itself, shows that many."""
    for _ in range(300):
        if steps(page) >= least:
            return
        page.wait_for_timeout(100)
    raise AssertionError(f"the page is stuck at {steps(page)} steps")


def try_buttons(page: Page, command: list[str], device: str, shots: Path | None) -> None:
    """Pauses, goes on and stops. A desktop keeps the estimate, and a phone goes back."""
    state, keeps = page.locator("#state"), device == "desktop"
    with watched(page, command) as es:
        wait_for_steps(page, 100)
        page.get_by_role("button", name="Pause").click()
        expect(state).to_contain_text("Paused")
        page.wait_for_timeout(1500)
        paused_at = steps(page)
        faults = page.evaluate(INSPECT)
        assert not faults, faults
        if shots:
            page.screenshot(path=shots / f"live-{device}.png", full_page=True)
        page.wait_for_timeout(1500)
        assert steps(page) == paused_at
        page.get_by_role("button", name="Go on").click()
        wait_for_steps(page, paused_at + 1)
        page.get_by_role("button", name="keep the estimate" if keeps else "go back").click()
        expect(state).to_contain_text("at the estimate" if keeps else "back at the start")
        expect(page.get_by_role("button", name="Pause")).to_be_disabled()
        summary = json.loads(es.communicate()[0])
        assert summary["status"] == "interrupted"
        assert (summary["left_at"] == summary["estimate"]) == keeps, summary


def main() -> None:
    """Fails at the first fault."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("es")
    parser.add_argument("scenario")
    parser.add_argument("--shots", type=Path, help="a folder for screenshots")
    arguments = parser.parse_args()
    command = [arguments.es, "run", arguments.scenario]
    with sync_playwright() as playwright:
        browser = launch(playwright)
        complaints: list[str] = []
        for device, width in WIDTHS.items():
            page = browser.new_page(viewport={"width": width, "height": 800})
            page.on("console", lambda message: complaints.append(message.text))
            page.on("pageerror", lambda error: complaints.append(str(error)))
            try_buttons(page, command, device, arguments.shots)
            assert not complaints, complaints
        with watched(page, command):
            wait_for_steps(page, 1)
        expect(page.locator("#state")).to_contain_text("No answer from es")


if __name__ == "__main__":
    main()
