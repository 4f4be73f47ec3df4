"""Propagates a model that has arrays in it, row by row."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from . import _native
from ._errors import Error, message
from ._model import Model
from ._results import Array, RowOutput, Rows
from ._settings import Settings

_FOR_ONE_RESULT = ("order", "nominal", "down", "correlated", "uncorrelated", "ignore")


def propagate_rows(model: Model, labels: list[str], settings: Settings) -> Rows:
    for key in _FOR_ONE_RESULT:
        if getattr(settings, key) is not None:
            cause = f"`{key}` does not apply to a model with arrays"
            raise Error(message(cause, "leave it out, or propagate one row"))
    columns, index = _aligned(model)
    shape = next(iter(columns.values())).shape
    if 0 in shape:
        raise Error(message("the arrays have no rows", "give at least one"))
    data = [(name, values.tobytes()) for name, values in columns.items()]
    results = _native.propagate_rows(("<model>.mx", model.text), settings, data)

    outputs, warnings = [], []
    for label, name, result in zip(labels, model.names, results):
        for reason, row, count in result["gaps"]:
            others = f" and {count - 1} more" if count > 1 else ""
            warnings.append(f"{label}, row {row}{others}: {reason}")
        verdict: Any = "exact" if result["exact"] else "unchecked"
        if (row := result["most_curved"]) is not None and settings.trials != 0:
            verdict, remarks = _check(
                model, columns, row, replace(settings, outputs=[name])
            )
            warnings += [f"{label}, row {row}: {remark}" for remark in remarks]
        moments = np.frombuffer(result["moments"]).reshape(-1, 4).T.copy()
        mean, sd, skewness, kurtosis = moments.reshape(4, *shape)
        outputs.append(RowOutput(label, mean, sd, skewness, kurtosis, verdict))
    return Rows(outputs, warnings, index)


def _aligned(model: Model) -> tuple[dict[str, Array], Any]:
    """The columns in one shape, by NumPy's rules; and the index of those that are Series."""
    columns = model.columns.values()
    indexes = [column._index for column in columns if column._index is not None]
    if not all(index.equals(indexes[0]) for index in indexes):
        fix = "align them first, or pass .to_numpy() to pair them by position"
        raise Error(message("the model's Series have different indexes", fix))
    try:
        arrays = np.broadcast_arrays(*(column._values for column in columns))
    except ValueError:
        shapes = ", ".join(dict.fromkeys(str(c._values.shape) for c in columns))
        cause = f"the model's arrays have the shapes {shapes}, which do not broadcast"
        raise Error(message(cause, "give each a value for every row")) from None
    fits = indexes and arrays[0].shape == (len(indexes[0]),)
    return dict(zip(model.columns, arrays)), indexes[0] if fits else None


def _check(
    model: Model, columns: dict[str, Array], row: int, settings: Settings
) -> tuple[str, list[str]]:
    """Monte Carlo's verdict on one row, and what to warn of."""
    values = (f"{name} = {float(array.flat[row])}" for name, array in columns.items())
    text = "\n".join([model.text, *values])
    data = json.loads(_native.propagate(("<model>.mx", text), settings, [])[0])
    (found,), remarks = data["outputs"], []
    trials = found["monte_carlo"]
    if found["verdict"] == "contradicted":
        remarks.append(
            f"second order is not good enough here, where Monte Carlo gives the mean "
            f"{trials['mean']:.6g} and the sd {trials['sd']:.6g}; other rows were not "
            "checked, so propagate by itself each one that is far from linear"
        )
    if trials and trials["outside_domain"]:
        remarks.append(
            f"{trials['outside_domain']} of {trials['trials']} Monte Carlo trials "
            "fell outside the model's domain"
        )
    return found["verdict"], remarks
