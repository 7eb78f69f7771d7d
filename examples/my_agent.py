import random


class MyAgent:
    """Plays the best of its last observations, and a random arm one time in ten."""

    name = "my-python-agent"
    supports = ["grid", "finite"]

    def __init__(self, window):
        self.window = window

    def reset(self, context):
        self.arms = context["space"]["points"]
        self.random = random.Random(context["seed"])
        self.recent = []

    def act(self):
        if not self.recent or self.random.random() < 0.1:
            return self.random.choice(self.arms)
        return max(self.recent)[1]

    def observe(self, action, reward):
        self.recent = [*self.recent, (reward, action)][-self.window :]


def make_agent(window=40):
    return MyAgent(window)
