"""driftgym's worlds for Gymnasium. Importing this registers each as ``driftgym/ID``."""

import gymnasium

from driftgym.command import DriftgymError, environment_ids
from driftgym.environment import DriftEnv
from driftgym.vector import DriftVectorEnv

__all__ = ["DriftEnv", "DriftVectorEnv", "DriftgymError"]

for _id in environment_ids():
    gymnasium.register(
        f"driftgym/{_id}",
        entry_point="driftgym:DriftEnv",
        vector_entry_point="driftgym:DriftVectorEnv",
        kwargs={"world": _id},
    )
