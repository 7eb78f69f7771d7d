import { setTimeout } from 'node:timers/promises';
import { inspectTuner, openTuner } from 'driftgym';
import { createRandom } from 'driftgym/core';
import { exportTuner, importTuner, pinTuner, resetTuner } from 'driftgym/store';
import { createTuner, restoreTuner } from 'driftgym/tuner';
import { afterEach, expect, it } from 'vitest';

const OPTIONS = {
  settings: { arm: { values: ['a', 'b', 'c'] }, size: { min: 1, max: 4, step: 1 } },
  goal: 'maximize',
  seed: 1,
};
const valueOf = ({ arm, size }, random) => (arm === 'b' ? 2 : 1) - Math.abs(size - 3) / 4 + 0.3 * random.normal();

/** What holds for every kind of store. `newPlace` gives the options that name an empty one. */
export function behavesAsAStore(newPlace) {
  const opened = [];
  const open = async (options) => opened[opened.push(await openTuner(options)) - 1];
  afterEach(() => Promise.all(opened.splice(0).map((tuner) => tuner.close())));

  it('asks what a tuner in memory does, through restarts and checkpoints', async () => {
    const [place, memory, random] = [newPlace(), createTuner(OPTIONS), createRandom(1)];
    let stored = await open({ ...OPTIONS, ...place });
    for (let t = 0; t < 700; t++) {
      const ask = memory.ask({ time: 60_000 * t });
      expect(await stored.ask({ time: 60_000 * t })).toEqual(ask);
      if (t === 40 || t === 600) stored = await stored.close().then(() => open(place));
      const value = valueOf(ask.settings, random);
      if (t % 50 === 7) expect(await stored.fail(ask.id)).toEqual(memory.fail(ask.id));
      else expect(await stored.tell(ask.id, value)).toEqual(memory.tell(ask.id, value));
    }
    expect(await stored.status()).toEqual(memory.status());
    expect(restoreTuner(await stored.snapshot()).ask()).toEqual(memory.ask());
  });

  it('keeps contexts, and refuses other fields', async () => {
    const options = { ...OPTIONS, context: { 'a"\nb': 'category' } };
    const [place, memory, random] = [newPlace(), createTuner(options), createRandom(1)];
    let stored = await open({ ...options, ...place });
    for (let t = 0; t < 600; t++) {
      const situation = { context: { 'a"\nb': ['<b>\u001e', 7][t % 2] }, time: t };
      const ask = memory.ask(situation);
      expect(await stored.ask(situation)).toEqual(ask);
      if (t % 280 === 9) stored = await stored.close().then(() => open(place));
      const value = (t % 2 ? 1 : -1) * valueOf(ask.settings, random);
      expect(await stored.tell(ask.id, value)).toEqual(memory.tell(ask.id, value));
      if (t % 100 === 0)
        expect(await stored.add(ask.settings, value, situation)).toEqual(memory.add(ask.settings, value, situation));
    }
    expect(await inspectTuner(place)).toEqual({
      ...memory.status(),
      fields: [{ ...memory.status().fields[0], matters: 'choice' }],
    });
    await expect(openTuner({ ...options, ...place, context: { other: 'number' } })).rejects.toThrow('has the context');
  });

  it('gives a unit one ask, and holds a pin, in every process and through a restart', async () => {
    const rules = { wait: { ms: 60_000, value: 0 }, guards: { errors: { max: 0.5 } } };
    const place = newPlace();
    const tuners = await Promise.all([1, 2].map(() => open({ ...OPTIONS, ...rules, ...place })));
    const asks = await Promise.all(
      tuners.map((tuner) => Promise.all(['a', 'b', 'a'].map((unit) => tuner.ask({ unit })))),
    );
    expect([asks[1], asks[0][2]]).toEqual([asks[0], asks[0][0]]);
    await tuners[1].tell({ unit: 'a' }, 2, { metrics: { errors: 0 } });
    expect(await pinTuner({ ...place, settings: { arm: 'c', size: '2' } })).toEqual({ arm: 'c', size: 2 });
    const later = await open(place);
    for (const tuner of [...tuners, later])
      expect(await tuner.ask()).toMatchObject({ settings: { arm: 'c', size: 2 }, reason: 'pinned' });
    await later.pin(null);
    expect(await tuners[0].ask({ unit: 'b' })).toEqual(asks[0][1]);
    expect(await tuners[1].status()).toMatchObject({ asked: 5, told: 1, guards: [{ name: 'errors' }] });
  });

  it('hands many open asks through checkpoints, to a process that slept and to a new one', async () => {
    const place = newPlace();
    const [busy, sleeper] = [await open({ ...OPTIONS, ...place }), await open(place)];
    const asks = [];
    for (let round = 0; round < 14; round++)
      asks.push(...(await Promise.all(Array.from({ length: 1000 }, (_, i) => busy.ask({ unit: 1000 * round + i })))));
    for (const tuner of [busy, sleeper, await open(place)]) {
      for (const unit of [0, 4095, 4096, 9000, 13_999]) expect(await tuner.ask({ unit })).toEqual(asks[unit]);
      expect(await tuner.status()).toMatchObject({ asked: 14_000, open: 14_000 });
    }
  });

  it('is exported, emptied and brought back under a running process', async () => {
    const [place, random] = [newPlace(), createRandom(1)];
    const tuner = await open({ ...OPTIONS, ...place, explore: 0.1 });
    for (let t = 0; t < 60; t++)
      await tuner.ask().then(({ id, settings }) => tuner.tell(id, valueOf(settings, random)));
    const visit = await tuner.ask({ unit: 'ann' });
    await tuner.pin({ arm: 'a', size: 1 });
    const [snapshot, status] = [await exportTuner(place), await tuner.status()];
    const lost = await tuner.ask();
    await resetTuner(place);
    expect(await tuner.status()).toEqual(createTuner({ ...OPTIONS, explore: 0.1 }).status());
    const fresh = await tuner.ask();
    expect([await tuner.tell(visit.id, 1), await tuner.tell(fresh.id, 1)]).toEqual([
      { changeDetected: false, ignored: true },
      { changeDetected: false },
    ]);
    const other = createTuner({ ...OPTIONS, goal: 'minimize' }).snapshot();
    await expect(importTuner({ ...place, snapshot: other })).rejects.toThrow('has the goal "maximize"');
    await expect(importTuner({ ...place, snapshot: { ...snapshot, state: '{}' } })).rejects.toThrow('damaged');
    await importTuner({ ...place, snapshot });
    expect([await tuner.status(), await inspectTuner(place)]).toEqual([status, status]);
    const next = await tuner.ask();
    expect([next.id === lost.id, (await tuner.tell(lost.id, 1)).ignored]).toEqual([false, true]);
    await tuner.pin(null);
    expect(await tuner.ask({ unit: 'ann' })).toEqual(visit);
  });

  it('is created by an import', async () => {
    const [place, memory] = [newPlace(), createTuner(OPTIONS)];
    memory.tell(memory.ask().id, 1);
    await importTuner({ ...place, snapshot: memory.snapshot() });
    expect(await inspectTuner(place)).toEqual(memory.status());
  });

  it('turns silence into values with no call but a look, and agrees with a reader', async () => {
    const place = newPlace();
    const tuner = await open({ ...OPTIONS, ...place, wait: { ms: 20, value: 7 } });
    const { id } = await tuner.ask();
    await setTimeout(40);
    const read = await inspectTuner(place);
    expect([read.best.mean, await tuner.status(), await tuner.tell(id, 1)]).toMatchObject([7, read, { ignored: true }]);
  });

  it('opens with no goal, starts from a snapshot, and takes new rules by an update', async () => {
    const [place, memory] = [newPlace(), createTuner(OPTIONS)];
    const { id } = memory.ask();
    await expect(open({ ...place, settings: OPTIONS.settings })).rejects.toThrow('goal must be');
    await expect(open({ ...place, snapshot: memory.snapshot(), goal: 'minimize' })).rejects.toThrow(
      'the snapshot has the goal',
    );
    await (await open({ ...place, snapshot: memory.snapshot() })).tell(id, 3);
    const baseline = { settings: { arm: 'a', size: 1 } };
    await expect(open({ ...place, baseline })).rejects.toThrow(/has no baseline.*tuner\.update\({ baseline }\)/);
    await (await open({ ...place, settings: OPTIONS.settings, snapshot: memory.snapshot() })).update({ baseline });
    const tuner = await open({ ...place, baseline });
    expect([await tuner.status(), await tuner.ask(), await tuner.gain()]).toMatchObject([
      { told: 1 },
      baseline,
      { low: -Infinity },
    ]);
  });

  it('is shared: each id is given once, and told once, by whoever comes first', async () => {
    const [place, random] = [newPlace(), createRandom(1)];
    const tuners = await Promise.all([1, 2, 3].map((seed) => open({ ...OPTIONS, ...place, seed })));
    const ids = new Set();
    for (let round = 0; round < 6; round++) {
      const asks = await Promise.all(Array.from({ length: 90 }, (_, i) => tuners[i % 3].ask()));
      const receipts = await Promise.all(
        asks.map(({ id, settings }) => Promise.all(tuners.map((tuner) => tuner.tell(id, valueOf(settings, random))))),
      );
      expect(receipts.filter((three) => three.filter(({ ignored }) => !ignored).length !== 1)).toEqual([]);
      for (const { id } of asks) ids.add(id);
    }
    expect(ids.size).toBe(540);
    for (const status of [...(await Promise.all(tuners.map((tuner) => tuner.status()))), await inspectTuner(place)])
      expect(status).toMatchObject({ asked: 540, told: 540, open: 0, best: { settings: { arm: 'b' } } });
  });

  it('says how other settings differ, and an update reaches every process', async () => {
    const place = newPlace();
    const running = await open({ ...OPTIONS, ...place });
    const late = await running.ask();
    const settings = { ...OPTIONS.settings, arm: { values: ['c', 'd'] } };
    await expect(open({ ...OPTIONS, ...place, settings })).rejects.toThrow(
      /"arm" adds \["d"\] and retires \["a", "b"\].*tuner\.update/,
    );
    await expect(open({ ...OPTIONS, ...place, goal: 'minimize' })).rejects.toThrow("has the goal 'maximize'");
    await (await open(place)).update({ settings });
    await running.tell(late.id, 1);
    await (await open({ ...OPTIONS, ...place, settings })).add({ arm: 'd', size: 2 }, 5);
    const asks = await Promise.all(Array.from({ length: 12 }, () => running.ask()));
    expect(new Set(asks.map(({ settings }) => settings.arm))).toEqual(new Set(['c', 'd']));
  });

  it('asks for allowed again once it has had one', async () => {
    const place = newPlace();
    await open({ ...OPTIONS, ...place });
    const tuner = await open({ ...place, allowed: ({ arm }) => arm === 'a' });
    await expect(open(place)).rejects.toThrow('must be given again');
    expect((await tuner.ask()).settings.arm).toBe('a');
    const [, ask] = await Promise.all([tuner.update({ allowed: ({ arm }) => arm === 'c' }), tuner.ask()]);
    expect(ask.settings.arm).toBe('c');
  });

  it('rejects a bad call alone, and finishes the good ones before it closes', async () => {
    const place = newPlace();
    const tuner = await open({ ...OPTIONS, ...place });
    const { id } = await tuner.ask();
    const seen = [];
    tuner.events.subscribe({ complete: () => seen.push('complete') });
    const calls = [
      tuner.tell(id, NaN),
      tuner.tell('nonsense', 1),
      tuner.add({ arm: 'z', size: 1 }, 1),
      tuner.update({ settings: { colour: { values: [1] } } }),
      tuner.tell(id, 3),
      tuner.close(),
      tuner.ask(),
    ];
    const outcomes = (await Promise.allSettled(calls)).map(({ reason }) => reason?.name);
    expect(outcomes).toEqual([...Array(4).fill('InputError'), undefined, undefined, 'InputError']);
    expect([seen, await inspectTuner(place)]).toMatchObject([['complete'], { asked: 1, told: 1, best: { mean: 3 } }]);
  });
}
