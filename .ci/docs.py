"""Runs each `ron` and `sh` block of the manual in a copy of the examples, and checks its links."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Other checks build and install; these blocks do, or use what such a block built.
BUILDS = re.compile(r"^(cargo|pip|python -m|maturin|git|\.ci/)|biweight", re.MULTILINE)
BLOCKS = re.compile(r"(?ms)^```(ron|sh)\n(.*?)^```$(?:\s+Save it as `([\w.-]+)`)?")


def script(language: str, block: str, folder: Path) -> str | None:
    """The shell commands that try a block, or None for one that is tried elsewhere."""
    if language == "ron":
        (folder / "example.ron").write_text(block)
        return "es compare example.ron" if "scenarios:" in block else "es run example.ron"
    block = block.replace("cargo run --release -- ", "es ")
    return None if BUILDS.search(block) else block


def broken_links(page: Path, text: str) -> list[str]:
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", re.sub(r"(?s)```.*?```", "", text))
    return [f"{page.name}: no file {link}" for link in targets if not (page.parent / link).exists()]


def main() -> None:
    failures, tried = [], 0
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        text = page.read_text()
        failures += broken_links(page, text)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for part in ("scenarios", "examples", "es-plugin"):
                shutil.copytree(ROOT / part, folder / part)
            for language, block, saved_as in BLOCKS.findall(text):
                if saved_as:
                    (folder / saved_as).write_text(block)
                if commands := script(language, block, folder):
                    tried += 1
                    shell = ["bash", "-e", "-c", commands]
                    done = subprocess.run(shell, cwd=folder, capture_output=True, text=True)
                    if done.returncode != 0:
                        failures.append(f"{page.name}:\n{block}{done.stderr}")
    print("\n".join([*failures, f"{tried} examples tried, {len(failures)} problems"]))
    sys.exit(1 if failures or tried == 0 else 0)


if __name__ == "__main__":
    main()
