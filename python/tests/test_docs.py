"""The snippets of docs/python.md, each after those before it."""

import re
from pathlib import Path

import pytest

import tessera

PAGE = (Path(__file__).parents[2] / "docs/python.md").read_text()
SNIPPETS = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize("library", [None, "trimesh", "pyvista"])
def test_the_snippets_run(library: str | None, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    if library:
        pytest.importorskip(library)
    monkeypatch.chdir(tmp_path)
    names: dict[str, object] = {}
    for snippet in SNIPPETS:
        needed = re.search(r"import (trimesh|pyvista)", snippet)
        if not needed or needed[1] == library:
            exec(snippet, names)
    assert (library or "tessera") in names


def test_every_keyword_and_exception_is_described() -> None:
    names = tessera.RenderOptions.__optional_keys__ | {name for name in tessera.__all__ if name.endswith("Error")}
    assert [name for name in names if not re.search(rf"`(tessera\.)?{name}[`=]", PAGE)] == []
