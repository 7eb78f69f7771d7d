import { describe, expect, it } from 'vitest';
import { LIMITS, createRandom, meanOf } from '#core';
import { createTuner, restoreTuner } from '#tuner';

const [HOUR, DAY] = [3_600_000, 86_400_000];
const tunerFor = (context, seed = 1, arms = 3) =>
  createTuner({
    settings: { arm: { values: [...Array(arms).keys()], ordered: false } },
    goal: 'maximize',
    context,
    seed,
  });

/** Plays clicks. A visit has `rates`, and perhaps a `context` and a `time`. */
function serve(tuner, steps, visitAt, seed = 1) {
  const [visits, noise] = [createRandom(seed, 'visits'), createRandom(seed, 'noise')];
  return Array.from({ length: steps }, (_, t) => {
    const { rates, ...situation } = visitAt(visits, t);
    const { id, settings } = tuner.ask(situation);
    const { changeDetected } = tuner.tell(id, Number(noise() < rates[settings.arm]));
    return { ...situation, t, regret: Math.max(...rates) - rates[settings.arm], changeDetected };
  });
}
const favouring = (arm, level = 1) => [0, 1, 2].map((one) => level * (one === arm ? 0.5 : 0.2));
const lateRegret = (steps) => meanOf(steps.slice(-steps.length / 4).map(({ regret }) => regret));
const alarmsIn = (steps) => steps.filter(({ changeDetected }) => changeDetected).map(({ t }) => t);
const mattersOf = (tuner) => Object.fromEntries(tuner.status().fields.map(({ name, matters }) => [name, matters]));
const armFor = (tuner, context, time) => tuner.best({ context, time }).settings.arm;

it(
  'finds the field that moves the choice, the one that moves the level, and neither in noise',
  { tags: 'slow' },
  () => {
    const tuner = tunerFor({ device: 'category', source: 'category', age: 'number' });
    const steps = serve(tuner, 8000, (random) => {
      const context = { device: random.integer(3), source: random() < 0.5 ? 'mail' : 'search', age: random() };
      return { context, rates: favouring(context.device, context.source === 'mail' ? 1 : 0.25) };
    });
    expect(lateRegret(steps)).toBeLessThan(0.01);
    expect(mattersOf(tuner)).toEqual({ device: 'choice', source: 'level', age: 'unproven' });
    const [device] = tuner.status().fields;
    expect(device.values.map(({ value, best }) => [value, best.settings.arm]).sort()).toEqual(
      [0, 1, 2].map((arm) => [arm, arm]),
    );
    const { low, high } = tuner.best({ context: { device: 1, source: 'mail' } });
    expect([low < 0.5, high > 0.5, high - low < 0.25]).toEqual([true, true, true]);
  },
);

it('finds a pair of fields that mean nothing alone', () => {
  const steps = serve(tunerFor({ a: 'category', b: 'category' }), 4000, (random) => {
    const context = { a: random() < 0.5, b: random() < 0.5 };
    return { context, rates: favouring(Number(context.a !== context.b)) };
  });
  expect(lateRegret(steps)).toBeLessThan(0.02);
});

it.each([1e-9, 1e12])('takes a number with a long tail, in units of %d, that is often missing', (unit) => {
  const steps = serve(tunerFor({ size: 'number' }), 4000, (random) => {
    const score = random.normal();
    if (random() < 0.25) return { context: { size: null }, rates: favouring(2) };
    return { context: { size: unit * Math.exp(5 * score) }, rates: favouring(Number(score > 0)) };
  });
  expect(lateRegret(steps)).toBeLessThan(0.04);
});

it('learns the hours and the weekend from the time alone', { tags: 'slow' }, () => {
  const hourly = tunerFor(undefined);
  serve(hourly, 12_000, (_, t) => ({ time: t * 0.04 * HOUR, rates: favouring(Number((t * 0.04) % 24 >= 12)) }));
  expect([6, 18].map((hour) => armFor(hourly, undefined, 20 * DAY + hour * HOUR))).toEqual([0, 1]);
  expect(mattersOf(hourly)).toEqual({ hour: 'choice' });
  const steps = serve(tunerFor(undefined), 16_000, (_, t) => ({
    time: (t * DAY) / 200,
    rates: favouring(Number((t / 200) % 7 >= 5)),
  }));
  expect(lateRegret(steps)).toBeLessThan(0.03);
  expect(alarmsIn(steps.slice(-8000))).toEqual([]);
});

describe('a change', () => {
  const world = (shareAt, tasteAt) => (random, t) => {
    const device = random() < shareAt(t) ? 'phone' : ['desktop', 'tv'][random.integer(2)];
    return { context: { device }, rates: device === 'phone' ? favouring(tasteAt(t), 0.7) : favouring(2) };
  };

  it('in who comes is none', () => {
    const steps = serve(
      tunerFor({ device: 'category' }),
      6000,
      world(
        (t) => (t < 3000 ? 0.1 : 0.9),
        () => 0,
      ),
    );
    expect(alarmsIn(steps)).toEqual([]);
  });

  it('for one segment is found, and costs the others little', { tags: 'slow' }, () => {
    const runs = [1, 2, 3, 4, 5, 6].map((seed) =>
      serve(
        tunerFor({ device: 'category' }, seed),
        8000,
        world(
          () => 0.4,
          (t) => Number(t >= 4000),
        ),
        seed,
      ),
    );
    expect(runs.flatMap(alarmsIn).filter((t) => t < 4000)).toEqual([]);
    expect(runs.filter((steps) => alarmsIn(steps).length === 1).length).toBeGreaterThan(1);
    expect(meanOf(runs.map(lateRegret))).toBeLessThan(0.01);
    const others = runs.flatMap((steps) => steps.slice(4000, 5000).filter(({ context }) => context.device !== 'phone'));
    expect(meanOf(others.map(({ regret }) => regret))).toBeLessThan(0.015);
  });
});

it('with 200 products, beats both a tuner for each and a blind one', { tags: 'slow' }, () => {
  const shelf = createRandom(7);
  const products = Array.from({ length: 200 }, () =>
    [0.1, 0.13, 0.16].map((rate) => rate * Math.exp(0.4 * shelf.normal())),
  );
  const visit = (random) => {
    const product = Math.floor(201 ** random()) - 1;
    return { context: { product }, rates: products[product] };
  };
  function apart(keyOf) {
    const tuners = new Map();
    let last;
    return {
      ask({ context }) {
        last = tuners.get(keyOf(context)) ?? tunerFor(undefined, tuners.size);
        return tuners.set(keyOf(context), last) && last.ask();
      },
      tell: (id, value) => last.tell(id, value),
    };
  }
  const [one, each, blind] = [tunerFor({ product: 'category' }), apart(({ product }) => product), apart(() => 0)].map(
    (tuner) => meanOf(serve(tuner, 40_000, visit).map(({ regret }) => regret)),
  );
  expect(one).toBeLessThan(Math.min(each, blind));
});

it('stays bounded while new values keep coming', { tags: 'slow' }, () => {
  const tuner = tunerFor({ user: 'category' });
  const sizes = [0, 1, 2].map((part) => {
    serve(
      tuner,
      25_000,
      (_, t) => ({ context: { user: `user ${part} ${t >> 2}` }, rates: favouring((t >> 2) % 3) }),
      part,
    );
    return tuner.snapshot().state.length;
  });
  expect(sizes[2]).toBeLessThan(Math.min(1.5 * sizes[0], 4e6));
});

const byDevice = (random) => {
  const device = random.integer(2);
  return { context: { device }, rates: favouring(device) };
};

it('learns from history, and keeps it through an update', () => {
  const [tuner, random] = [tunerFor({ device: 'category' }), createRandom(1)];
  for (let t = 0; t < 1500; t++) {
    const [{ context, rates }, arm] = [byDevice(random), random.integer(3)];
    tuner.add({ arm }, Number(random() < rates[arm]), { context });
  }
  const arms = () => [0, 1].map((device) => armFor(tuner, { device }));
  expect(arms()).toEqual([0, 1]);
  tuner.update({ settings: { arm: { values: [5, 1, 0], ordered: false } } });
  expect(arms()).toEqual([0, 1]);
});

it('continues exactly from a snapshot, with any names and with asks open', () => {
  const fields = JSON.parse('{ "__proto__": "category", "$number": "number", "constructor": "category" }');
  const run = (interrupts) => {
    const [random, open, seen] = [createRandom(1), [], []];
    let tuner = tunerFor(fields);
    for (let t = 0; t < 900; t++) {
      const kind = random.integer(2);
      const context = Object.fromEntries([
        ['__proto__', ['<b>', true][kind]],
        ['$number', random()],
      ]);
      open.push({ kind, ...tuner.ask({ context, time: t * HOUR }) });
      if (interrupts && t % 71 === 0) tuner = restoreTuner(JSON.parse(JSON.stringify(tuner.snapshot())));
      if (interrupts && t % 97 === 0) tuner.status();
      if (open.length < 5) continue;
      const [ask] = open.splice(random.integer(5), 1);
      seen.push(ask, tuner.tell(ask.id, Number(ask.kind === ask.settings.arm) + 0.3 * random.normal()));
    }
    return [seen, tuner.status()];
  };
  const plain = run(false);
  expect(run(true)).toEqual(plain);
  expect(plain[1].fields[0]).toMatchObject({ name: '__proto__', matters: 'choice' });
});

it.each([
  [{ devise: 'tv' }, 'undeclared field "devise". Did you mean'],
  [{ basket: NaN }, 'the field "basket" must be a finite number'],
  [{ basket: '12' }, 'the field "basket"'],
  [{ device: ['tv'] }, 'the field "device"'],
  [{ device: 'x'.repeat(LIMITS.text + 1) }, 'at most 2048 characters'],
  [new Map(), 'context must be an object'],
])('refuses a wrong context, and changes nothing (%#)', (context, message) => {
  const tuner = tunerFor({ device: 'category', basket: 'number' });
  const before = tuner.snapshot();
  for (const call of [
    () => tuner.ask({ context }),
    () => tuner.add({ arm: 0 }, 1, { context }),
    () => tuner.best({ context }),
  ])
    expect(call).toThrow(message);
  expect(tuner.snapshot()).toEqual(before);
});

it('refuses wrong fields, and too many', () => {
  expect(() => tunerFor({ device: 'string' })).toThrow('the kind of the field "device"');
  const many = Object.fromEntries(Array.from({ length: LIMITS.fields + 1 }, (_, i) => [i, 'number']));
  expect(() => tunerFor(many)).toThrow('at most 256');
});
