"""The load cases that govern something, kept while the others are solved and dropped."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .analysis import Response
from .rules import Indices


class Worst(NamedTuple):
    """For each of some results: its largest value, or nil if it is of no interest, and its case."""

    value: Array
    case: Indices

    @classmethod
    def of(cls, values: Array) -> "Worst":
        """From (results, cases)."""
        case = values.argmax(axis=1)
        return cls(values[np.arange(len(case)), case], case)

    @classmethod
    def joined(cls, parts: list["Worst"]) -> "Worst":
        values, cases = zip(*parts, strict=True)
        return cls(np.concatenate(values), np.concatenate(cases))


class Governing:
    """Every batch of cases must give the same results, in the same order."""

    def __init__(self) -> None:
        self._worst: Worst | None = None
        self._parts: list[Response] = []
        self._count = 0

    def offer(self, response: Response, worst: Worst) -> None:
        held = self._worst or Worst(np.zeros(len(worst.value)), np.full(len(worst.value), -1))
        beats = worst.value > held.value
        columns, place = np.unique(worst.case[beats], return_inverse=True)
        held.value[beats], held.case[beats] = worst.value[beats], self._count + place
        self._worst, self._count = held, self._count + len(columns)
        self._parts.append(response.of(columns))

    def response(self) -> Response:
        """Those that no later case has beaten."""
        assert self._worst is not None
        owned = self._worst.case >= 0
        columns, self._worst.case[owned] = np.unique(self._worst.case[owned], return_inverse=True)
        self._parts, self._count = [Response.joined(self._parts).of(columns)], len(columns)
        return self._parts[0]
