import type { DetectionResult, Results } from './results.js';
import { isToldChanges } from './summarise.js';

export type Detection = NonNullable<DetectionResult['intervals']> & { readonly env: string; readonly agent: string };

/** The agents of an environment that raise alarms, with the settings of the same agents that are too strict for any. */
export function detectionsIn({ results, experiment }: Results, env: string): Detection[] {
  const familyOf = (agent: string): string => {
    const origin = experiment.agents.find(({ label }) => label === agent);
    return origin?.id ?? origin?.path ?? agent.split(':')[0];
  };
  const own = results.filter(({ envLabel, told }) => envLabel === env && !isToldChanges(told));
  const detectors = new Set(
    own.filter(({ detection }) => detection.runsWithAlarm > 0).map(({ agent }) => familyOf(agent)),
  );
  return own.flatMap(({ agent, detection: { intervals } }) =>
    intervals && detectors.has(familyOf(agent)) ? [{ env, agent, ...intervals }] : [],
  );
}
