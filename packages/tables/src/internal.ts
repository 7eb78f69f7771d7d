// What readers import as #tables/parts. Their types need Node's, so no public declaration may lead here.
export { readText } from './bytes/read-text.js';
export { readBytes } from './bytes/read.js';
export { contentColumns, hasUnit, isCategory, isCounter, isText } from './shape/columns.js';
export { indicesTo } from './shape/frame.js';
export { guessTime, noteUnreadTimes, timesOn } from './shape/log-times.js';
export { inOrder, timesToOrder } from './shape/order.js';
export { RowTimes } from './shape/row-times.js';
export { coder, essenceOf } from './shape/spellings.js';
export { rowsWithoutTotals } from './shape/total-cells.js';
export { numberReader } from './sheet/number-reader.js';
export { countLines } from './sheet/records.js';
export { Sheet } from './sheet/sheet.js';
export { hasZone } from './values/dates.js';
export { UNCALCULATED, isDate, isMissing, isPlainNumber, mostly } from './values/numbers.js';
export { TIME, foldName } from './values/words.js';
export { unitColumnOf } from './sheet/column-units.js';
export { factorOf } from './values/units.js';
