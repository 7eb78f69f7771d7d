import type { CheckResult, Finding } from '#core';

const REMEDIES: Partial<Record<Finding['rule'], string>> = {
  shape: 'Define make_agent(**options), and return from it an object with the methods reset, act and observe.',
  'action-outside-space':
    'Return a list with one number for each axis: one of context["space"]["points"], or in a box a point between "low" and "high". If the agent suits only some spaces, say so: supports = ["grid"].',
  'not-finite': 'Look for 0/0 on an arm with no observations yet, or the logarithm or root of a negative number.',
  'unseeded-randomness':
    'Replace the global generators and the clock by one made in reset(): random.Random(context["seed"]), or numpy.random.default_rng(context["seed"]).',
  exception:
    'Mend the error. Remember that context["horizon"] and context["prior"] may be None, that a box has no "points", that a situation may lack any key, and that an agent can list the spaces it suits: supports = ["grid"].',
  'misspelt-report': 'Return {"changeDetected": True} to report a change, and None otherwise.',
};

/** The checker's findings, with the remedies that a Python file needs. */
export function inPython({ ok, findings }: CheckResult): CheckResult {
  return { ok, findings: findings.map((one) => ({ ...one, remedy: REMEDIES[one.rule] ?? one.remedy })) };
}
