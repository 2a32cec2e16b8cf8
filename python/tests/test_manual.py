"""The Python examples of the manual run, page by page."""

import re
from pathlib import Path

import pytest
from shapes import flower

import batten

TOP = Path(__file__).parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [TOP / "README.md", *sorted(TOP.glob("docs/**/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


def test_the_pages_are_found():
    assert {"README.md", "python.md", "splprep.md"} <= {page.name for page in PAGES}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_their_fits_are_ok(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("result.json", "ride.json"):  # As the program would write them.
        batten.fit(flower(), 0.01, parameters=range(600)).save(name)
    names = {"points": flower()}
    for block in BLOCK.findall(page.read_text("utf-8")):
        exec(compile(block, str(page), "exec"), names)  # noqa: S102
        assert all(value.ok for value in names.values() if isinstance(value, batten.Result))
