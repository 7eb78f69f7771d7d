"""Ends this process, and all that it starts, when driftgym ends: even if that is killed while an agent hangs."""

import os
import signal
import threading
import time

# driftgym never writes to this descriptor, so a read returns only when its end is closed.
LIFELINE = 4
# Seconds for an agent that is not stuck to exit by itself, and flush its files.
GRACE = 0.5


def after_driftgym(action):
    def wait():
        try:
            os.read(LIFELINE, 1)
        finally:
            time.sleep(GRACE)
            action()

    threading.Thread(target=wait, daemon=True).start()


def kill_group(leader):
    try:
        os.killpg(leader, signal.SIGKILL)
    except OSError:
        pass  # It has ended already.


def tie_to_driftgym(channel):
    """Returns in a child process. The parent only watches, since a hang in C code would stop any thread beside it."""
    if not hasattr(os, "fork"):
        return after_driftgym(lambda: os._exit(1))
    child = os.fork()
    if child == 0:
        os.setpgid(0, 0)
        return os.close(LIFELINE)
    os.close(channel)
    after_driftgym(lambda: kill_group(child))
    _, status = os.waitpid(child, 0)
    kill_group(child)
    os._exit(128 + os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status))
