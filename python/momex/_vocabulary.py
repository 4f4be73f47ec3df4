"""The language's functions, by each name that it reads."""

from . import _native

ARGUMENTS: dict[str, list[list[str]]] = {}
"""For each name, the arguments of each of its forms."""
OWN_NAMES: list[str] = []

for _names, _arguments in _native.functions():
    OWN_NAMES += [_names[0]] if _names[0] not in OWN_NAMES else []
    for _name in _names:
        ARGUMENTS.setdefault(_name, []).append(_arguments.replace(",", "").split())
