import doctest
import re
from pathlib import Path

import pytest
from matched_es import Seeker

PAGE = Path(__file__).parents[3] / "docs" / "python-and-c.md"
EXAMPLES = re.findall(r"^```python\n(.*?)^```", PAGE.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def test_the_manual_has_examples():
    assert EXAMPLES


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_the_manuals_example_runs(example, tmp_path, monkeypatch):
    if "import xopt" in example:
        pytest.importorskip("xopt", reason="Xopt needs PyTorch, which is too large to require")
    monkeypatch.chdir(tmp_path)
    exec(example, {"__name__": "__main__"})


def test_the_docstrings_example_is_right():
    example = doctest.DocTestParser().get_doctest(Seeker.__doc__, {"Seeker": Seeker}, "", "", 0)
    assert doctest.DocTestRunner().run(example) == (0, 3)
