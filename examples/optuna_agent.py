import optuna

optuna.logging.set_verbosity(optuna.logging.WARNING)


class RestartedTpe:
    """Optuna's TPE sampler, started afresh after every `period` steps."""

    supports = ["box"]

    def __init__(self, period=30):
        self.period = period

    def reset(self, context):
        self.bounds = list(zip(context["space"]["low"], context["space"]["high"]))
        self.sampler = optuna.samplers.TPESampler(seed=context["seed"])
        self.steps = 0

    def act(self):
        if self.steps % self.period == 0:
            self.study = optuna.create_study(direction="maximize", sampler=self.sampler)
        self.steps += 1
        self.trial = self.study.ask()
        return [self.trial.suggest_float(f"x{axis}", *ends) for axis, ends in enumerate(self.bounds)]

    def observe(self, action, reward):
        self.study.tell(self.trial, reward)


make_agent = RestartedTpe
