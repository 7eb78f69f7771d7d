"""The start and the step of vector environments, beside one environment and CartPole."""

import sys
import time
from pathlib import Path

import gymnasium

import driftgym  # noqa: F401

COPIES, STEPS, REPEATS = 16, 1000, 5


def start(world: str, copies: int) -> float:
    began = time.perf_counter()
    envs = gymnasium.make_vec(world, copies)
    envs.reset(seed=0)
    seconds = time.perf_counter() - began
    envs.close()
    return seconds


def step(world: str, mode: str | None = None) -> float:
    envs = gymnasium.make_vec(world, COPIES, mode)
    envs.reset(seed=0)
    actions = [envs.action_space.sample() for _ in range(STEPS)]
    best = float("inf")
    for _ in range(REPEATS):
        began = time.perf_counter()
        for action in actions:
            envs.step(action)
        best = min(best, time.perf_counter() - began)
    envs.close()
    return best / STEPS / COPIES


lines = [f"| World | Start of {COPIES} ÷ start of 1 | Step of each ÷ CartPole's |", "|---|--:|--:|"]
for name in ("paper-v0", "wild-v0", "segments-v0", "hartmann-v0"):
    world = f"driftgym/{name}"
    many, one = (min(start(world, copies) for _ in range(3)) for copies in (COPIES, 1))
    lines.append(f"| `{name}` | {many / one:.2f} | {step(world) / step('CartPole-v1', 'sync'):.1f} |")
table = "\n".join(lines)
print(table)
if "--write" in sys.argv:
    page, marker = Path(__file__).parents[1] / "docs/gymnasium.md", "<!-- vector -->"
    before, _, after = page.read_text(encoding="utf-8").split(marker)
    page.write_text(f"{before}{marker}\n\n{table}\n\n{marker}{after}", encoding="utf-8")
