"""Serves the agents of one Python file to driftgym: python3 bridge.py FILE

Requests and replies are lines of JSON on descriptor 3, so whatever an agent prints does no harm.
A request is [method, arguments...]. A reply is [value], or [null, message, traceback].
The usual step has a short form, KEY REWARD, for the observe of the last action and the next act.
While it works on a request, an agent may ask back with an object {key, question, points}, and gets an object too.
"""

import collections
import functools
import importlib.util
import inspect
import json
import math
import os
import sys
import traceback

CHANNEL = 3


def send(text):
    unsent = f"{text}\n".encode()
    while unsent:
        unsent = unsent[os.write(CHANNEL, unsent) :]


class Channel:
    def __init__(self, lines):
        self.lines = lines
        self.waiting = collections.deque()
        self.pid = os.getpid()

    def requests(self):
        for line in self.lines:
            yield line
            while self.waiting:
                yield self.waiting.popleft()

    def ask(self, key, question, *points):
        if os.getpid() != self.pid:
            raise RuntimeError(f"only the agent's own process can ask for {question}")
        send(json.dumps({"key": key, "question": question, "points": [floats(point) for point in points]}))
        for line in self.lines:
            if not line.startswith(b"{"):
                self.waiting.append(line)
                continue
            reply = json.loads(line)
            if "error" in reply:
                raise ValueError(reply["error"])
            return reply["value"]
        raise ConnectionError("driftgym has gone")


def load(path):
    name = os.path.splitext(os.path.basename(path))[0]
    spec = importlib.util.spec_from_file_location(name, path)
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(name, module)
    spec.loader.exec_module(module)
    if not callable(getattr(module, "make_agent", None)):
        raise TypeError("the file must define a function make_agent(**options)")
    return module


def floats(point):
    return list(map(float, point))


class Action(list):
    """A list of finite floats."""


def as_action(returned):
    action = returned.tolist() if hasattr(returned, "tolist") else returned
    try:
        total = sum(action)  # Text and nested lists fail here.
        if isinstance(action, (list, tuple)):
            return Action(map(float, action)) if math.isfinite(total) else floats(action)
    except TypeError:
        pass
    raise TypeError(f"act() must return a list of numbers, one for each axis, got {repr(returned)[:80]}")


def taking_situation(method, count):
    """The method with one argument more, or None if it has no place for a situation after its first `count`."""
    try:
        extra = list(inspect.signature(method).parameters.values())[count:]
    except (TypeError, ValueError):
        return None
    if any(one.name == "situation" and one.kind is not one.POSITIONAL_ONLY for one in extra):
        return lambda *arguments: method(*arguments[:-1], situation=arguments[-1])
    # An optional argument of another name is the agent's own.
    needed = [one for one in extra if one.default is one.empty and one.kind <= one.POSITIONAL_OR_KEYWORD]
    return method if needed else None


def as_situation(given):
    if given and "available" in given:
        given["available"] = [floats(point) for point in given["available"]]
    return given or {}


def as_metric(value):
    """What is no finite number travels as text, and driftgym warns of it by name."""
    try:
        return float(value) if math.isfinite(value) else str(value)
    except (TypeError, ValueError):
        return repr(value)[:80]


def as_metrics(given):
    if not isinstance(given, dict):
        return given if given is None else repr(given)[:80]
    return {str(name): as_metric(value) for name, value in given.items() if value is not None}


class Asking(dict):
    """A dict that can ask driftgym. Pickled, as for another process, it is a plain one."""

    def __init__(self, items, ask):
        super().__init__(items)
        self.ask = ask

    def __reduce__(self):
        return dict, (dict(self),)


class Kernel(Asking):
    def covariance(self, a, b):
        return float(self.ask("covariance", a, b))


class Context(Asking):
    """It fetches its "prior" when that is first read, since the results say whether it was."""

    def __missing__(self, name):
        if name != "prior":
            raise KeyError(name)
        prior = self.ask("prior")
        return self.setdefault(name, prior and {**prior, "kernel": Kernel(prior["kernel"], self.ask)})

    def __contains__(self, name):
        return name == "prior" or super().__contains__(name)

    def get(self, name, default=None):
        if name != "prior":
            return super().get(name, default)
        return self[name] or default


class Host:
    """Each public method is a request. Agents are known by number, since the checker holds several at once."""

    def __init__(self, path, channel, own_files):
        self.path = path
        self.channel = channel
        self.own_files = own_files
        self.module = None
        self.agents = {}
        self.actions = {}
        self.situated = {}

    def load(self):
        self.module = self.module or load(self.path)

    def files(self):
        return self.own_files(self.path)

    def create(self, key, options):
        agent = self.agents[key] = self.module.make_agent(**options)
        for method in ("reset", "act", "observe"):
            if not callable(getattr(agent, method, None)):
                raise TypeError(f"make_agent() must return an object with a method {method}, got {repr(agent)[:80]}")
        self.situated[key] = taking_situation(agent.act, 0), taking_situation(agent.observe, 2)
        name, supports = getattr(agent, "name", None), getattr(agent, "supports", None)
        return {
            "name": name if isinstance(name, str) else None,
            "supports": list(supports) if isinstance(supports, (list, tuple)) else None,
            "takesSituations": any(self.situated[key]),
            "hearsChanges": callable(getattr(agent, "on_change_point", None)),
            "hearsTruth": callable(getattr(agent, "on_truth", None)),
        }

    def reset(self, key, context):
        space = context["space"]
        space.update(low=floats(space["low"]), high=floats(space["high"]))
        if "points" in space:
            space["points"] = [floats(point) for point in space["points"]]
        self.agents[key].reset(Context(context, functools.partial(self.channel.ask, key)))

    def on_change_point(self, key):
        self.agents[key].on_change_point()

    def on_truth(self, key, preview):
        mean_at = functools.partial(self.channel.ask, key, "meanAt")
        self.agents[key].on_truth({**preview, "bestAction": floats(preview["bestAction"]), "meanAt": mean_at})

    def act(self, key, situation=None):
        act = self.situated[key][0]
        action = self.actions[key] = as_action(act(as_situation(situation)) if act else self.agents[key].act())
        # JSON has no NaN or infinity. They travel as words, and driftgym refuses them by name.
        return action if type(action) is Action else [json.dumps(value) for value in action]

    def observe(self, key, reward, action=None, situation=None):
        played, observe = floats(action) if action else self.actions[key][:], self.situated[key][1]
        if observe:
            said = observe(played, float(reward), as_situation(situation))
        else:
            said = self.agents[key].observe(played, float(reward))
        if isinstance(said, dict):
            report = {str(name): name != "changeDetected" or bool(value) for name, value in said.items()}
            return {**report, "metrics": as_metrics(said["metrics"])} if "metrics" in said else report

    def close(self, key):
        self.actions.pop(key, None)
        self.situated.pop(key, None)
        close = getattr(self.agents.pop(key, None), "close", None)
        if callable(close):
            close()


def failure_of(error):
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename != __file__ and not frame.filename.startswith("<frozen importlib")
    ]
    lines = traceback.format_list(frames)
    if isinstance(error, SyntaxError):
        lines += traceback.format_exception_only(type(error), error)[:-1]
    return [None, f"{type(error).__name__}: {error}", "".join(lines).rstrip()]


def answer(method, *arguments):
    try:
        value = method(*arguments)
        # The text of a list of floats is JSON already, and is made far sooner.
        reply = "[null]" if value is None else f"[{value}]" if type(value) is Action else json.dumps([value])
    except BaseException as error:
        reply = json.dumps(failure_of(error))
    send(reply)


def serve(host):
    for line in host.channel.requests():
        if line.startswith(b"["):
            method, *arguments = json.loads(line)
            answer(getattr(host, method), *arguments)
        else:
            key, reward = line.split()
            answer(host.observe, int(key), reward)
            answer(host.act, int(key))


def main(path):
    # A process that multiprocessing spawns imports this file again, where these two cannot be found.
    from lifeline import tie_to_driftgym
    from sources import own_files

    os.set_inheritable(CHANNEL, False)
    tie_to_driftgym(CHANNEL)
    # From here on, imports find the agent's neighbours and not the bridge's.
    del sys.modules["lifeline"], sys.modules["sources"]
    sys.path[0], sys.argv = os.path.dirname(path), [path]
    try:
        with open(CHANNEL, "rb", closefd=False) as lines:
            serve(Host(path, Channel(lines), own_files))
    except ConnectionError:
        pass  # driftgym has gone.


if __name__ == "__main__":
    main(sys.argv[1])
