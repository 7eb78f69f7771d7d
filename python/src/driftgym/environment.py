"""One driftgym world behind Gymnasium's interface."""

import copy
from typing import Any

import gymnasium

from driftgym.situations import first_of
from driftgym.world import LARGEST_SEED, World, require_reset, reward_in


class DriftEnv(gymnasium.Env[Any, Any]):
    """A world by its id or by the path of its module, with that world's options.

    An action is an arm's index into ``points``, or in a box the point itself. The observation is the situation of the
    next step. ``info`` has the truth, which is for measuring and not for an agent.
    """

    def __init__(self, world: str, render_mode: None = None, **options: object) -> None:
        self._world = World(world, render_mode, options)
        outline = self._world.outline
        self.horizon: int = outline["horizon"]
        self.prior: dict[str, Any] | None = outline.get("prior")
        self.categories: dict[str, list[Any]] = outline["categories"]
        self.points = self._world.points
        self.action_space, self.observation_space = self._world.action_space, self._world.situations.space
        self._situation: dict[str, Any] = {}
        # The requests of this episode. A copy plays them again, which brings its own process to the same state.
        self._history: list[dict[str, Any]] = []
        self._is_over = True

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._world.start()
        for request in self._history:
            self._world.host.call([request])

    def _seen(self, reply: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        # The last step has no next situation, and repeats its own.
        self._situation = reply.get("situation", self._situation)
        info = {"situation": copy.deepcopy(self._situation)} if self._situation else {}
        return first_of(self._world.situations.batch([self._situation])), info

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        require_reset([seed], options)
        super().reset(seed=seed)
        request = {"reset": int(self.np_random.integers(LARGEST_SEED)) if seed is None else seed}
        [reply] = self._world.host.call([request])
        self._history, self._is_over = [request], False
        return self._seen(reply)

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if self._is_over:
            raise gymnasium.error.ResetNeeded("call reset() before the first step, and after the last")
        request = {"step": self._world.points_of([action])[0]}
        [reply] = self._world.host.call([request])
        observation, info = self._seen(reply)
        truth = reply["truth"]
        mean, best = float(truth["meanReward"]), float(truth["bestReward"])
        info.update(t=len(self._history), meanReward=mean, bestReward=best, regret=max(best - mean, 0.0))
        info["segment"] = truth["segment"]
        if "feedback" in reply:
            info["feedback"] = reply["feedback"]
        self._history.append(request)
        self._is_over = reply["done"]
        return observation, reward_in(reply), False, reply["done"], info

    def close(self) -> None:
        self._world.host.close()
