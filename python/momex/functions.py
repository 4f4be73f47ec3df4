"""The language's functions, for expressions.

NumPy's and ``scipy.special``'s ufuncs work on expressions too. These also cover those
that are not ufuncs, such as ``polygamma``, and need no SciPy.
"""

from collections.abc import Callable
from typing import Any

from . import _vocabulary
from ._expression import Expression, call


def _function(name: str) -> Callable[..., Expression]:
    def function(*arguments: Any) -> Expression:
        return call(name, *arguments)

    forms = (f"{name}({', '.join(form)})" for form in _vocabulary.ARGUMENTS[name])
    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"The language's {' or '.join(forms)}, as an expression."
    return function


globals().update({name: _function(name) for name in _vocabulary.OWN_NAMES})
__all__ = list(_vocabulary.OWN_NAMES)
