import copy
import json
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

import driftgym
from driftgym.command import COMMAND

IDS = [name for name in gymnasium.registry if name.startswith("driftgym/")]


def test_registers_every_suite():
    assert {f"driftgym/{name}-v0" for name in ("paper", "clicks", "besson-1", "tides", "sines")} <= set(IDS)


# A world keeps its own units, where the checker advises actions from -1 to 1.
@pytest.mark.filterwarnings("error", "ignore:.*symmetric and normalized")
@pytest.mark.parametrize(
    ("name", "options"), [(name, {}) for name in IDS] + [("driftgym/wild-v0", {"setting": i}) for i in range(48)]
)
def test_passes_the_checker(name, options):
    with gymnasium.make(name, **options) as env:
        check_env(env.unwrapped)


@pytest.mark.parametrize("world", ["paper-v0", "cube-v0", "segments-v0", "hartmann-v0"])
def test_gives_the_numbers_of_the_command(world):
    line = ["run", "--env", f"{world}:horizon=40", "--agent", "random", "--seed", "7", "--json"]
    steps = json.loads(subprocess.run([*COMMAND, *line], capture_output=True, check=True).stdout)["steps"]
    with gymnasium.make(f"driftgym/{world}", horizon=40) as env:
        points = env.unwrapped.points
        observation, _ = env.reset(seed=7)
        for step in steps:
            assert env.observation_space.contains(observation)
            if "situation" in step:
                assert observation["time"] == [step["situation"]["time"]]
                assert (
                    env.unwrapped.categories["device"][observation["context"]["device"]]
                    == step["situation"]["context"]["device"]
                )
            action = np.array(step["action"]) if points is None else points.tolist().index(step["action"])
            observation, reward, terminated, truncated, info = env.step(action)
            assert (reward, terminated, truncated) == (step["reward"], False, step["t"] == 40)
            assert all(info[name] == step[name] for name in ("t", "meanReward", "bestReward", "segment"))
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(action)


def test_takes_options_of_every_kind():
    with gymnasium.make("driftgym/paper-v0", horizon=np.int64(4), changePoints=[3], delay=1, points=5) as env:
        env.reset(seed=1)
        infos = [env.step(4)[4] for _ in range(4)]
        assert [info["segment"] for info in infos] == [0, 0, 1, 1]
        assert [len(info["feedback"]) for info in infos[:2]] == [0, 1]
        assert env.unwrapped.prior["noise"] == 0.05


def test_refuses_bad_input_and_goes_on():
    with pytest.raises(driftgym.DriftgymError, match='Did you mean "horizon"'):
        gymnasium.make("driftgym/paper-v0", horizn=5)
    with driftgym.DriftEnv("hartmann-v0") as env:
        env.reset(seed=1)
        with pytest.raises(driftgym.DriftgymError, match=r"got \[2, 2\]"):
            env.step([2, 2])
        with pytest.raises(ValueError, match="finite"):
            env.step([np.nan, 0])
        assert env.step([1, 1])[4]["t"] == 1
    with driftgym.DriftEnv("sines-v0") as env, pytest.raises(ValueError, match="from 0 to 1, got -1"):
        env.reset()
        env.step(-1)


def test_hosts_a_users_module_with_arms_on_offer(tmp_path):
    (tmp_path / "world.ts").write_text("""
        import { independentArms } from 'driftgym/core';
        import { functionEnvironment } from 'driftgym/envs';
        export default () => (console.log('noise'), functionEnvironment({
          space: independentArms(3), f: ([x], t) => x * t, noise: 0, situation: (t) => ({ available: [[t % 3]] }),
        }));""")
    with driftgym.DriftEnv(str(tmp_path / "world.ts")) as env:
        assert env.reset(seed=1)[0]["available"].tolist() == [0, 1, 0]
        assert [env.step(arm)[1] for arm in (1, 2)] == [1, 4]


@pytest.mark.parametrize("mode", ["sync", "async", None])
def test_runs_as_a_vector(mode):
    envs = gymnasium.make_vec("driftgym/small-v0", 2, vectorization_mode=mode)
    envs.reset(seed=[3, 3])
    first, second = envs.step(np.array([0, 0]))[1]
    envs.close()
    assert first == second != 0


@pytest.mark.parametrize(("mode", "world"), [("async", "segments-v0"), (None, "segments-v0"), (None, "hartmann-v0")])
def test_each_vector_gives_what_sync_mode_gives(mode, world):
    plain, other = (gymnasium.make_vec(f"driftgym/{world}", 3, one, horizon=6) for one in ("sync", mode))
    assert data_equivalence(plain.reset(seed=5)[0], other.reset(seed=5)[0])
    plain.action_space.seed(1)
    for _ in range(16):
        actions = plain.action_space.sample()
        (*expected, truth), (*got, info) = plain.step(actions), other.step(actions)
        assert data_equivalence(expected, got, exact=True)
        assert other.observation_space.contains(got[0])
        for name in {"t", "regret", "segment", "_regret"} & set(truth):
            assert truth[name].tolist() == info[name].tolist()
    plain.close()
    other.close()


def test_a_bad_action_moves_no_copy_of_a_vector():
    envs = gymnasium.make_vec("driftgym/hartmann-v0", 2, horizon=2)
    envs.reset(seed=1)
    with pytest.raises(driftgym.DriftgymError, match=r"got \[2, 2\]"):
        envs.step([[1, 1], [2, 2]])
    assert envs.step([[1, 1], [1, 1]])[3].tolist() == [False, False]
    envs.close()


def test_flattens_categories_to_a_few_numbers():
    with gymnasium.wrappers.FlattenObservation(gymnasium.make("driftgym/segments-v0")) as env:
        assert env.reset(seed=1)[0].size < 16


def test_delays_the_rewards_of_a_plain_loop():
    def rewards(**options):
        with gymnasium.make("driftgym/paper-v0", horizon=20, **options) as env:
            env.reset(seed=1)
            return [env.step(arm)[1] for arm in range(20)]

    assert rewards(delay=5) == [0] * 5 + rewards()[:15]


def test_a_copy_goes_on_from_the_same_state():
    with gymnasium.make("driftgym/segments-v0", delay=2) as env:
        env.reset(seed=1)
        for _ in range(30):
            env.step(1)
        with copy.deepcopy(env) as twin:
            ahead = [twin.step(0) for _ in range(30)]
        assert data_equivalence(ahead, [env.step(0) for _ in range(30)], exact=True)


def test_finds_the_command_in_node_modules(tmp_path):
    def imported():
        env = {name: value for name, value in os.environ.items() if name != "DRIFTGYM"}
        env["PATH"] = os.path.dirname(COMMAND[0])
        return subprocess.run([sys.executable, "-c", "import driftgym"], cwd=tmp_path, env=env, capture_output=True)

    assert b"cannot find the driftgym command" in imported().stderr
    (tmp_path / "node_modules").mkdir()
    (tmp_path / "node_modules/driftgym").symlink_to(COMMAND[1].removesuffix("/packages/cli/dist/bin.js"))
    assert imported().returncode == 0


def test_runs_the_example_of_the_manual(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/gymnasium_loop.py"))
    assert re.fullmatch(r"Random play lost \d{3} in 600 steps.\n", capsys.readouterr().out)
