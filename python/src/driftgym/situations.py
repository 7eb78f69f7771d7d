"""Situations as Gymnasium observations."""

from typing import Any

import numpy as np
from gymnasium import spaces

# The limit of driftgym itself.
LARGEST = 1e100


def _number() -> spaces.Box:
    return spaces.Box(-LARGEST, LARGEST, shape=(1,), dtype=np.float64)


def first_of(batch: Any) -> Any:
    return {name: first_of(part) for name, part in batch.items()} if isinstance(batch, dict) else batch[0]


class Situations:
    """The form of a world's situations, from its outline and its first situation."""

    def __init__(self, outline: dict[str, Any], first: dict[str, Any]) -> None:
        self._fields: list[str] = list(outline["contextFields"])
        self._indices = {name: {value: i for i, value in enumerate(met)} for name, met in outline["categories"].items()}
        points = outline["space"].get("points", [])
        self._arms = {tuple(point): arm for arm, point in enumerate(points)} if "available" in first else {}
        self._has_time = "time" in first
        parts: dict[str, spaces.Space[Any]] = {}
        if self._fields:
            parts["context"] = spaces.Dict({name: self._space_of(name) for name in self._fields})
        if self._has_time:
            parts["time"] = _number()
        if self._arms:
            parts["available"] = spaces.MultiBinary(len(points))
        # Gymnasium has no empty space.
        self.space: spaces.Space[Any] = spaces.Dict(parts) if parts else spaces.Discrete(1)

    def _space_of(self, name: str) -> spaces.Space[Any]:
        # The last index stands for a value that is missing or new.
        return spaces.Discrete(len(self._indices[name]) + 1) if name in self._indices else _number()

    def _column(self, name: str, contexts: list[dict[str, Any]]) -> Any:
        if (indices := self._indices.get(name)) is None:
            return np.array([[context.get(name, 0)] for context in contexts], np.float64)
        return np.array([indices.get(context.get(name), len(indices)) for context in contexts], np.int64)

    def batch(self, situations: list[dict[str, Any]]) -> Any:
        """The observations, with one row for each situation."""
        parts: dict[str, Any] = {}
        if self._fields:
            contexts = [situation.get("context", {}) for situation in situations]
            parts["context"] = {name: self._column(name, contexts) for name in self._fields}
        if self._has_time:
            parts["time"] = np.array([[situation.get("time", 0)] for situation in situations], np.float64)
        if self._arms:
            parts["available"] = np.zeros((len(situations), len(self._arms)), np.int8)
            for mask, situation in zip(parts["available"], situations, strict=True):
                mask[[self._arms[tuple(point)] for point in situation.get("available", self._arms)]] = 1
        return parts or np.zeros(len(situations), np.int64)
