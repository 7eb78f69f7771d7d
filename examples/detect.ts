import { from } from 'rxjs';
import { detectChanges, readLog, watchChanges } from 'driftgym';

const { x, y } = readLog('node_modules/driftgym/examples/data/log.csv', { x: ['price'], y: 'revenue' });
for (const { row } of detectChanges({ x, y })) console.log(`changed at row ${row}`);

from(x.map((price, i) => ({ x: price, y: y[i] })))
  .pipe(watchChanges())
  .subscribe(({ row, detectedAt }) => console.log(`at row ${detectedAt}: changed at row ${row}`));
