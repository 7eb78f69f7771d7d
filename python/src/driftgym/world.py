"""What one environment and a vector of them share: the process, the spaces and the meaning of a reply."""

import json
import os
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from driftgym.command import Host
from driftgym.situations import Situations

# Beyond this, JavaScript's numbers would take two seeds for one.
LARGEST_SEED = 2**53 - 1


def _written(name: str, value: object) -> str:
    """An option as the command line takes it."""
    if isinstance(value, str):
        return f"{name}={value}"
    return f"{name}={json.dumps(np.asarray(value).tolist(), separators=(',', ':'))}"


def require_reset(seeds: list[int | None], options: dict[str, Any] | None) -> None:
    if options:
        raise ValueError(f"reset takes no options: give them to gymnasium.make, got {options!r}")
    for seed in seeds:
        if seed is not None and seed > LARGEST_SEED:
            raise ValueError(f"seed must be at most {LARGEST_SEED}, got {seed}")


def reward_in(reply: dict[str, Any]) -> float:
    """With a delay, it is what arrives at this step."""
    return float(sum(one["reward"] for one in reply["feedback"]) if "feedback" in reply else reply["reward"])


class World:
    """A running world. A copy has no process until ``start`` is called."""

    def __init__(self, name: str, render_mode: None, options: dict[str, object]) -> None:
        if render_mode is not None:
            raise ValueError(f"render_mode must be None, got {render_mode!r}")
        written = ",".join(_written(key, value) for key, value in options.items() if value is not None)
        self._spec, self._folder = f"{name}:{written}" if written else name, os.getcwd()
        self.start()
        self.outline = self.host.outline
        space = self.outline["space"]
        self.points: NDArray[np.float64] | None = np.array(space["points"], np.float64) if "points" in space else None
        self.action_space: spaces.Space[Any]
        if self.points is None:
            low, high = (np.array(space[end], np.float64) for end in ("low", "high"))
            self.action_space = spaces.Box(low, high, dtype=np.float64)
        else:
            self.action_space = spaces.Discrete(len(self.points))
        self.situations = Situations(self.outline, self.host.call([{"reset": 0}])[0].get("situation", {}))

    def start(self) -> None:
        self.host = Host(self._spec, self._folder)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "host"}

    def points_of(self, actions: Any) -> list[Any]:
        given = np.asarray(actions)
        if self.points is None:
            if not np.isfinite(given.astype(np.float64)).all():
                raise ValueError(f"action must be finite, got {given.tolist()}")
            return list(given.astype(np.float64).tolist())
        for action in given.tolist():
            if type(action) is not int or not 0 <= action < len(self.points):
                raise ValueError(f"action must be an index from 0 to {len(self.points) - 1}, got {action!r}")
        return list(self.points[given].tolist())
