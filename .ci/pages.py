"""Opens report pages in headless Chromium, at a desktop's width and at a phone's.

Usage: pages.py [--shots DIR] PAGE...
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

WIDTHS = {"desktop": 1280, "phone": 360}

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    # No name is looked up, so the browser can reach only the page under test.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

INSPECT = Path(__file__).with_name("pages.js").read_text(encoding="utf-8")


def launch(playwright: Playwright) -> Browser:
    """Starts the system's Chromium."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("chromium is not on PATH")
    # Chromium refuses to start its sandbox as root.
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    return playwright.chromium.launch(
        executable_path=chromium, args=FLAGS, chromium_sandbox=not root
    )


def faults(browser: Browser, path: Path, device: str, shots: Path | None) -> list[str]:
    """What is wrong with one page on one device."""
    found: list[str] = []
    address = path.resolve().as_uri()
    page = browser.new_page(viewport={"width": WIDTHS[device], "height": 800}, offline=True)
    page.on("console", lambda message: found.append(f"console: {message.text}"))
    page.on("pageerror", lambda error: found.append(f"error: {error}"))
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    if shots and path.suffix == ".html":
        page.screenshot(path=shots / f"{path.stem}-{device}.png", full_page=True)
    found += page.evaluate(INSPECT)
    found += [f"request: {url}" for url in requests if url != address]
    page.close()
    return found


def main() -> int:
    """Prints each fault, and fails if there is one."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shots", type=Path, help="a folder for screenshots")
    parser.add_argument("pages", type=Path, nargs="+")
    arguments = parser.parse_args()
    failed = False
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for path in arguments.pages:
            for device in WIDTHS if path.suffix == ".html" else ["desktop"]:
                for fault in faults(browser, path, device, arguments.shots):
                    print(f"{path.name} on a {device}: {fault}")
                    failed = True
        browser.close()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
