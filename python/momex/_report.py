"""What all results share: they can be written as the command writes them."""

from typing import Any, Literal, get_args

from . import _arguments, _native

Format = Literal["text", "json", "markdown", "latex", "html"]


class Reported:
    """A result that shows as the command's text, and typeset in a notebook."""

    _report: _native.Report | dict[str, str]

    def report(self, format: Format = "text") -> str:
        """The result as the command's ``--format`` writes it. ``html`` is a fragment."""
        if isinstance(self._report, dict):
            return self._report[format]
        return self._report.render(_arguments.text(format, "the format"))

    def __repr__(self) -> str:
        return self.report().rstrip()

    def _repr_html_(self) -> str:
        return self.report("html")

    def __getstate__(self) -> dict[str, Any]:
        # What stays in Rust cannot be pickled, so it is written out.
        return vars(self) | {"_report": {f: self.report(f) for f in get_args(Format)}}


def optional_package(name: str) -> Any:
    """Imports a package that momex does not depend on."""
    try:
        return __import__(name)
    except ModuleNotFoundError as missing:
        missing.add_note(f"momex needs it only here: pip install {name}")
        raise
