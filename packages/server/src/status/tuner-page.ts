import { figureMarkup, markup, page, tableMarkup, type Markup } from '#pages';
import { believerOf, effectsOf, type Declaration, type Engine, type TunerStatus } from '#tuner';
import { choicesFigure, effectFigure, valuesFigure } from './tuner-figures.js';
import { tunerSummary } from './tuner-summary.js';
import { changesTable } from './tuner-text.js';

function figures(engine: Engine, { best }: TunerStatus<Declaration>): Markup {
  const { timeline } = engine.basics;
  const [means, samples] =
    timeline.length > 1
      ? [`Each dot is the mean of ${timeline.length} values.`, `The choice behind one in ${timeline.length} values.`]
      : ['Each dot is one value.', 'The choice behind each value.'];
  const effects = effectsOf(believerOf(engine));
  const forbidden = engine.basics.restricted ? ' Some of these combinations may be forbidden.' : '';
  const sections = engine.layout.entries.map((entry, axis) => {
    const points = effects[axis]?.points.filter(({ low, high }) => Number.isFinite(high - low)) ?? [];
    const effect =
      best && points.length > 1
        ? figureMarkup(
            effectFigure(entry, points, best.settings[entry[0]]),
            `The expected value now, with its 95% interval, and any other settings at their best. The best is orange.${forbidden}`,
          )
        : '';
    return markup`<h2>Setting: ${entry[0]}</h2><div class="figures">${figureMarkup(choicesFigure(timeline, entry, axis), samples)}${effect}</div>`;
  });
  return markup`<h2>Values</h2><div class="figures">${figureMarkup(valuesFigure(timeline), means)}</div>${sections}`;
}

export function tunerPage(engine: Engine, status: TunerStatus<Declaration>, title: string): string {
  const changes = status.changes > 0 ? tableMarkup(changesTable(status)) : markup`<p>No change was found.</p>`;
  const drawn = status.told > 0 ? figures(engine, status) : '';
  return page(`Tuner: ${title}`, markup`${tunerSummary(status)}${drawn}<h2>Changes</h2>${changes}`);
}
