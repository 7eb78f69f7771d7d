import { compile, slipInWords } from './compile.js';
import { setUpEditor } from './editor.js';
import { Lane } from './lane.js';
import { AGENTS, MOST_AGENTS, SPEEDS, queryOf, readSettings, usualSpeed } from './settings.js';
import { createKey, createPanel, describeLastChange, drawPanel, drawRegret } from './views.js';
import { VISITOR } from './visitor.js';
import { SHOP, WILD, WORLDS, descriptionOf, idOf } from './worlds.js';

// Stepping stops for a frame after this long, so that the page stays responsive at any speed.
const FRAME_BUDGET = 12;

const find = <Found extends Element = HTMLElement>(selector: string): Found =>
  document.querySelector(selector) as Found;
const form = find<HTMLFormElement>('#settings');
const { settings, ignored } = readSettings(location.search);
let lanes: Lane[] = [];
let panels: HTMLElement[] = [];
let playing = !matchMedia('(prefers-reduced-motion: reduce)').matches;
/** Steps that are due but not yet played. */
let owed = 0;
/** The last step that has begun, which a visitor's agent may still be playing. */
let begun = 0;
/** The last step at which the button asked for a change. Play goes on to it, even in a pause. */
let awaited = 0;
let stale = true;
let shownProblem = '';
/** What keeps the visitor's agent from starting, if that is racing. */
let slip = '';

const played = (): number => Math.min(...lanes.map(({ steps }) => steps.length));
const problem = (): string => slip || (lanes.find((lane) => lane.problem)?.problem ?? '');
const isOver = (): boolean => played() === lanes[0].env.horizon || problem() !== '';
const remember = (): void => history.replaceState(null, '', queryOf(settings));

function start(): void {
  for (const lane of lanes) lane.stop();
  const compiled = settings.agents.includes(VISITOR) ? compile(editor.source()) : { code: '' };
  slip = compiled.slip ? slipInWords(compiled.slip) : '';
  lanes = settings.agents.map((agent) => new Lane(settings.env, agent, settings.seed, compiled.code));
  panels = lanes.map(createPanel);
  find('#lanes').replaceChildren(...panels);
  find('#racers').replaceChildren(...lanes.map(createKey));
  find('#another').hidden = idOf(settings.env) !== WILD;
  find('#slice').hidden = lanes[0].env.space.dimension === 1;
  find('#kinds').hidden = settings.env !== SHOP;
  const about = `${settings.env}: ${descriptionOf(settings.env)}`;
  find('#about').textContent =
    ignored.length > 0 ? `${about} Ignored in the address: ${ignored.splice(0).join(', ')}.` : about;
  [owed, begun, awaited, shownProblem, stale] = [0, 0, 0, '', true];
  editor.report('');
  remember();
}

function draw(): void {
  lanes.forEach((lane, index) => drawPanel(panels[index], lane, index));
  drawRegret(find<SVGSVGElement>('#regret'), lanes);
  find('#clock').textContent = `step ${played()} of ${lanes[0].env.horizon}`;
  find('#play').textContent = playing && !isOver() ? 'Pause' : 'Play';
  for (const id of ['#change', '#step']) find(id).ariaDisabled = String(isOver());
  if (problem() !== shownProblem && (slip || lanes.some((lane) => lane.problem && lane.label === VISITOR)))
    editor.report(problem());
  shownProblem = problem();
  const status = shownProblem || describeLastChange(lanes);
  // A screen reader speaks at every write.
  if (find('#status').textContent !== status) find('#status').textContent = status;
}

async function frame(now: number, before: number): Promise<void> {
  if (playing) owed = Math.min(owed + (settings.speed * (now - before)) / 1000, 1 + settings.speed / 10);
  const deadline = performance.now() + FRAME_BUDGET;
  while ((owed >= 1 || begun < awaited) && !isOver() && performance.now() < deadline) {
    owed = Math.max(owed - 1, 0);
    const changeWorld = settings.changes.includes(++begun);
    await Promise.all(lanes.map((lane) => lane.step(changeWorld)));
    stale = true;
  }
  if (stale || problem() !== shownProblem) draw();
  stale = false;
  requestAnimationFrame((next) => void frame(next, now));
}

function restart(): void {
  settings.changes = [];
  start();
}

const actions: Record<string, () => void> = {
  '#change'(): void {
    // The first step has no world before it to change.
    let step = Math.max(begun + 1, 2);
    while (settings.changes.includes(step)) step++;
    if (isOver() || step > lanes[0].env.horizon) return;
    settings.changes = [...settings.changes, (awaited = step)];
    remember();
  },
  '#play'(): void {
    playing = !playing || isOver();
    owed = 0;
    if (isOver()) restart();
  },
  '#step'(): void {
    owed = playing ? 1 : Math.floor(owed) + 1;
    playing = false;
  },
  '#restart': restart,
  '#another'(): void {
    settings.env = `${WILD}:setting=${1 + Number(/setting=(\d+)/.exec(settings.env)?.[1] ?? 0)}`;
    restart();
  },
};
for (const [selector, act] of Object.entries(actions)) {
  find(selector).addEventListener('click', () => {
    act();
    stale = true;
  });
}

function offer(select: HTMLSelectElement, choices: readonly string[], chosen: string): void {
  select.replaceChildren(
    ...[...new Set([...choices, chosen])].map((choice) => new Option(choice, choice, false, choice === chosen)),
  );
}

function showSettings(): void {
  offer(find('[name=env]'), WORLDS, idOf(settings.env));
  offer(find('[name=speed]'), SPEEDS.map(String), String(settings.speed));
  form
    .querySelectorAll<HTMLSelectElement>('[name=agent]')
    .forEach((select, i) => offer(select, i === 0 ? AGENTS : ['none', ...AGENTS], settings.agents[i] ?? 'none'));
  find<HTMLInputElement>('[name=seed]').value = String(settings.seed);
}

const editor = setUpEditor(find('#editor'), {
  run(): void {
    if (!settings.agents.includes(VISITOR)) settings.agents = [...settings.agents.slice(0, MOST_AGENTS - 1), VISITOR];
    playing = true;
    showSettings();
    restart();
    scrollTo(0, 0);
  },
  onRestore(): void {
    if (problem()) restart();
  },
});

showSettings();
form.addEventListener('submit', (event) => event.preventDefault());
form.addEventListener('change', ({ target }) => {
  if (!form.reportValidity()) return;
  const values = new FormData(form);
  settings.speed = Number(values.get('speed'));
  if (target === find('[name=speed]')) return remember();
  const env = String(values.get('env'));
  if (usualSpeed(env) !== usualSpeed(settings.env)) settings.speed = usualSpeed(env);
  if (env !== idOf(settings.env)) settings.env = env;
  settings.agents = values
    .getAll('agent')
    .map(String)
    .filter((id) => id !== 'none');
  settings.seed = Number(values.get('seed'));
  find<HTMLSelectElement>('[name=speed]').value = String(settings.speed);
  restart();
});
addEventListener('resize', () => (stale = true));

start();
requestAnimationFrame((now) => void frame(now, now));
