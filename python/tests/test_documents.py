"""The docs' examples, the notebook, and the stubs that are written from the catalogue."""

import doctest
import importlib
import pkgutil
import runpy
from pathlib import Path

import momex
import nbformat
import pytest
from conftest import ROOT
from nbclient import NotebookClient


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_examples(page: str) -> None:
    failed, tried = doctest.testfile(
        str(ROOT / page),
        module_relative=False,
        optionflags=doctest.ELLIPSIS,
        encoding="utf-8",
    )
    assert tried and not failed


def test_the_docstrings_examples() -> None:
    names = [module.name for module in pkgutil.iter_modules(momex.__path__, "momex.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(r.attempted for r in results) >= 5 and not any(r.failed for r in results)


def test_the_notebook_reaches_a_plot() -> None:
    notebook = nbformat.read(ROOT / "examples/budget.ipynb", as_version=4)
    NotebookClient(notebook, startup_timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert all(output.output_type == "execute_result" for output in outputs)
    pages = "".join(output.data.get("text/html", "") for output in outputs)
    assert "<svg" in pages and "<math" in pages and "0.93 ± 0.20" in pages


def test_the_stubs_are_current() -> None:
    for name, text in runpy.run_path(str(ROOT / "python/write_stubs.py"))[
        "stubs"
    ]().items():
        installed = Path(momex.__file__).with_name(name).read_text(encoding="utf-8")
        assert installed == text, "run python/write_stubs.py"
