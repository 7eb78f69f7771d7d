import { createTuner } from 'driftgym/tuner';

const tuner = createTuner({
  settings: { price: { min: 5, max: 50, step: 0.5 }, offer: { values: ['plain', 'bundle'] } },
  goal: 'maximize',
});
for (let visit = 0; visit < 5000; visit++) {
  const { id, settings } = tuner.ask();
  const bought = Math.random() < Math.exp(-settings.price / (settings.offer === 'bundle' ? 20 : 12)); // your customer
  tuner.tell(id, bought ? settings.price : 0);
}
console.log(tuner.best()); // { settings, mean, low, high }
