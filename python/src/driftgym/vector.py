"""Many copies of one world in one process, behind Gymnasium's interface for vectors."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

from driftgym.world import LARGEST_SEED, World, require_reset, reward_in

NO_TRUTH = {"meanReward": 0.0, "bestReward": 0.0, "segment": 0}


class DriftVectorEnv(VectorEnv[Any, Any, Any]):
    """It gives the numbers of ``SyncVectorEnv`` over ``DriftEnv``: a copy that has ended is reset by its next step."""

    def __init__(self, world: str, num_envs: int = 1, render_mode: None = None, **options: object) -> None:
        if type(num_envs) is not int or num_envs < 1:
            raise ValueError(f"num_envs must be a whole number from 1, got {num_envs!r}")
        self._world = World(world, render_mode, options)
        outline = self._world.outline
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP}
        self.num_envs = num_envs
        self.horizon: int = outline["horizon"]
        self.prior: dict[str, Any] | None = outline.get("prior")
        self.categories: dict[str, list[Any]] = outline["categories"]
        self.points = self._world.points
        self.single_action_space = self._world.action_space
        self.single_observation_space = self._world.situations.space
        self.action_space = batch_space(self.single_action_space, num_envs)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self._randoms = [seeding.np_random()[0] for _ in range(num_envs)]
        self._situations: list[dict[str, Any]] = [{} for _ in range(num_envs)]
        self._t = np.zeros(num_envs, np.int64)
        self._ended: list[bool] | None = None

    def _fresh(self, copy: int) -> dict[str, Any]:
        return {"reset": int(self._randoms[copy].integers(LARGEST_SEED))}

    def _seen(self, replies: list[dict[str, Any]]) -> Any:
        self._situations = [reply.get("situation", last) for reply, last in zip(replies, self._situations, strict=True)]
        return self._world.situations.batch(self._situations)

    def reset(self, *, seed: Any = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        copies = range(self.num_envs)
        seeds: list[int | None] = (
            [seed + i for i in copies] if isinstance(seed, int) else [None for _ in copies] if seed is None else seed
        )
        if len(seeds) != self.num_envs:
            raise ValueError(f"seed must be one number or {self.num_envs}, got {seed!r}")
        require_reset(seeds, options)
        self._randoms = [self._randoms[i] if seeds[i] is None else seeding.np_random(seeds[i])[0] for i in copies]
        replies = self._world.host.call([self._fresh(i) if seeds[i] is None else {"reset": seeds[i]} for i in copies])
        self._t, self._ended = np.zeros(self.num_envs, np.int64), [False for _ in copies]
        return self._seen(replies), {}

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        if self._ended is None:
            raise gymnasium.error.ResetNeeded("call reset() before the first step")
        points = self._world.points_of(actions)
        if len(points) != self.num_envs:
            raise ValueError(f"actions must be {self.num_envs}, got {len(points)}")
        replies = self._world.host.call(
            [self._fresh(i) if ended else {"step": points[i]} for i, ended in enumerate(self._ended)]
        )
        stepped = ~np.array(self._ended)
        self._t = (self._t + 1) * stepped
        self._ended = [reply.get("done", False) for reply in replies]
        truths = [reply.get("truth", NO_TRUTH) for reply in replies]
        mean, best = (np.array([truth[name] for truth in truths], np.float64) for name in ("meanReward", "bestReward"))
        info = {"t": self._t.copy(), "meanReward": mean, "bestReward": best, "regret": np.maximum(best - mean, 0.0)}
        info["segment"] = np.array([truth["segment"] for truth in truths], np.int64)
        info.update({f"_{name}": stepped for name in list(info)})
        rewards = np.array([reward_in(reply) if "reward" in reply else 0.0 for reply in replies], np.float64)
        return self._seen(replies), rewards, np.zeros(self.num_envs, np.bool_), np.array(self._ended), info

    def close_extras(self, **kwargs: Any) -> None:
        self._world.host.close()
