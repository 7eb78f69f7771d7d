import { InputError, spread, type Oracle, type Point, type Prediction, type Preview } from '#core';
import { defineAgent, type AgentEntry } from './live/define-agent.js';
import { PolicyAgent, type LiveAgent } from './live/live-agent.js';
import { IGNORANT, anyOnOffer, type Policy, type Setting } from './live/policy.js';

function uniform(_options: object, setting: Setting): Policy<null> {
  return {
    choose: (_, situation) => ({ action: anyOnOffer(setting, situation), exploring: true }),
    learn: () => false,
    forget(): void {},
    best: () => spread(setting.space, 1)[0],
    predict: () => IGNORANT,
    save: () => null,
    load(): void {},
  };
}

class TruthOracle extends PolicyAgent {
  private told: Preview | undefined;

  onTruth(preview: Preview): void {
    this.told = preview;
  }

  private get preview(): Preview {
    if (this.told) return this.told;
    throw new InputError(`${this.name}: it acts only after onTruth(), which runEpisode calls before each step`);
  }

  override act(): Point {
    return this.best();
  }

  override best(): Point {
    return this.preview.bestAction.slice();
  }

  override predict(point: Point): Prediction {
    return { mean: this.preview.meanAt(this.run.space.nearest(point)), variance: 0 };
  }
}

const RANDOM = defineAgent({ id: 'random', description: 'Plays uniformly at random.', fields: {}, policy: uniform });
const BEST_ARM = defineAgent({
  id: 'best-arm-oracle',
  description: 'Is told the best action at every step, and has no regret.',
  fields: {},
  shell: TruthOracle,
  policy: uniform,
});

export const BASELINES: readonly AgentEntry[] = [BEST_ARM, RANDOM];

/** `random`: plays uniformly at random. */
export function randomAgent(): LiveAgent {
  return RANDOM.create();
}

/** `best-arm-oracle`: is told the best action at every step. */
export function bestArmOracle(): LiveAgent & Oracle {
  return BEST_ARM.create();
}
