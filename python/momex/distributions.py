"""A function for each family of the catalogue, which makes a new, independent input.

Parameters are keywords. Each is a number, or an array or a Series with one for each row.
``name`` is what results call the input. All of these are attributes of ``momex`` too.
"""

import inspect
import json
from collections.abc import Callable
from typing import Any

from . import _native
from ._errors import UsageError, message
from ._expression import Expression, Input, operand


def _constructor(title: str, family: dict[str, Any]) -> Callable[..., Expression]:
    forms = list(dict.fromkeys(tuple(form["parameters"]) for form in family["forms"]))
    calls = [f"{title}({', '.join(f'{p}=…' for p in form)})" for form in forms]
    # In the catalogue's order, whichever order the keywords come in.
    templates = {
        frozenset(form): (form, f"{family['name']}({'={}, '.join(form)}={{}})")
        for form in forms
    }

    def make(*unnamed: Any, name: str | None = None, **given: Any) -> Expression:
        if "center" in given and "centre" not in given:
            given["centre"] = given.pop("center")
        if unnamed or frozenset(given) not in templates:
            cause = (
                f"the parameters of `{title}` must be named"
                if unnamed
                else f"`{title}` has no form with the parameters ({', '.join(given)})"
            )
            raise UsageError(message(cause, f"write {' or '.join(calls)}"))
        form, template = templates[frozenset(given)]
        return Input(template, tuple(operand(given[p]) for p in form), name)

    make.__name__ = make.__qualname__ = title
    make.__doc__ = _documentation(family)
    vars(make)["__signature__"] = _signature(forms)
    return make


def _documentation(family: dict[str, Any]) -> str:
    lines = [f"{family['title']}, as a new input.", ""]
    for form in family["forms"]:
        domain = ", ".join(dict.fromkeys(form["assumptions"] + form["integers"]))
        lines.append(f"({', '.join(form['parameters'])}), with {domain}")
    return "\n".join([*lines, "", f"Source: {family['source']}"])


def _signature(forms: list[tuple[str, ...]]) -> inspect.Signature:
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter(name, keyword)
        if all(name in form for form in forms)
        else inspect.Parameter(name, keyword, default=None)
        for name in [*dict.fromkeys(sum(forms, ())), "name"]
    ]
    return inspect.Signature(parameters)


def _titles(family: dict[str, Any]) -> set[str]:
    return {family["name"], family["name"].replace("ised", "ized"), *family["aliases"]}


_CONSTRUCTORS = {
    title: _constructor(title, family)
    for family in json.loads(_native.families())
    for title in _titles(family)
}
globals().update(_CONSTRUCTORS)
__all__ = list(_CONSTRUCTORS)
