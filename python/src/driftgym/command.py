"""Finds the driftgym command, and talks to it."""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
import weakref
from pathlib import Path
from typing import IO, Any, cast

PROTOCOL = 1


class DriftgymError(RuntimeError):
    """The command is missing, or has refused something."""


def _path_of_command() -> str:
    if named := os.environ.get("DRIFTGYM"):
        if found := (named if os.path.isfile(named) else shutil.which(named)):
            return found
        raise DriftgymError(f"DRIFTGYM must be the path of the driftgym command or of its bin.js, got {named!r}")
    if found := shutil.which("driftgym"):
        return found
    for folder in (Path.cwd(), *Path.cwd().parents):
        script = folder / "node_modules/driftgym/packages/cli/dist/bin.js"
        if script.is_file():
            return str(script)
    raise DriftgymError("cannot find the driftgym command. Install its npm package here, or put its path in DRIFTGYM.")


def _find_command() -> list[str]:
    path = os.path.realpath(_path_of_command())
    if not path.endswith(".js"):
        return [path]
    if node := shutil.which("node"):
        return [node, path]
    raise DriftgymError("driftgym needs Node 20.19 or later, and node is not on the PATH")


# Found once, since a program may change its folder later.
COMMAND = _find_command()


def environment_ids() -> list[str]:
    listing = subprocess.run([*COMMAND, "list", "--json"], capture_output=True, encoding="utf-8", check=False)
    if listing.returncode != 0:
        raise DriftgymError(f"{COMMAND[-1]} failed: {listing.stderr.strip()}")
    return [world["id"] for world in json.loads(listing.stdout)["envs"]]


def _end(process: "subprocess.Popen[str]", errors: IO[bytes], owner: int) -> None:
    if os.getpid() != owner:
        return  # A fork's copy must leave the parent's process alone.
    with contextlib.suppress(subprocess.TimeoutExpired, OSError):
        process.communicate(timeout=2)
    process.kill()
    process.wait()
    errors.close()


class Host:
    """One ``driftgym host`` process. It ends on ``close``, or with this object or program."""

    def __init__(self, spec: str, folder: str) -> None:
        self._errors = tempfile.TemporaryFile()
        process = subprocess.Popen(
            [*COMMAND, "host", f"--env={spec}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            encoding="utf-8",
            cwd=folder,
            # Ctrl-C in a notebook or a prompt must not end the world.
            start_new_session=True,
        )
        self._requests, self._replies = cast(IO[str], process.stdin), cast(IO[str], process.stdout)
        self._unanswered = 1
        self.close = weakref.finalize(self, _end, process, self._errors, os.getpid())
        self.outline: dict[str, Any] = self._reply()
        if self.outline.get("protocol") != PROTOCOL or "categories" not in self.outline:
            raise DriftgymError("the driftgym command and this package are of different versions. Upgrade both.")

    def _reply(self) -> Any:
        # An interrupted call leaves its reply behind.
        while self._unanswered > 0:
            line = self._replies.readline()
            self._unanswered -= 1
        if not line:
            self._errors.seek(0)
            message = self._errors.read().decode(errors="replace").strip().removeprefix("error: ")
            raise DriftgymError(message or "the driftgym process has ended")
        reply = json.loads(line)
        if isinstance(reply, dict) and "error" in reply:
            raise DriftgymError(reply["error"])
        return reply

    def call(self, requests: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Gives each request to its own copy of the world."""
        if not self.close.alive:
            raise DriftgymError("the environment is closed")
        line = json.dumps(requests, allow_nan=False)
        self._unanswered += 1
        # If the process has ended, reading says why.
        with contextlib.suppress(BrokenPipeError):
            self._requests.write(line + "\n")
            self._requests.flush()
        return cast(list[dict[str, Any]], self._reply())
