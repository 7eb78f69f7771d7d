// What the sibling packages import as #tables: files as people save them, into rows and columns.
export { guessEncoding, toUtf8 } from './bytes/encoding.js';
export { readJson } from './bytes/json.js';
export { readBytes } from './bytes/read.js';
export { gunzipped, gunzippedStart } from './bytes/unpack.js';
export { FILE_FIELDS, MOST_CELLS, TABLE_FIELDS, type FileOptions, type TableOptions } from './file-options.js';
export {
  REWARD_FILE_FIELDS,
  readFlatTable,
  readRewards,
  replayOf,
  type FlatTable,
  type RewardFileOptions,
  type RewardTable,
} from './rewards/reward-table.js';
export { contentColumns, hasUnit, isCategory, isCounter, isText } from './shape/columns.js';
export { indicesTo } from './shape/frame.js';
export { guessTime, noteUnreadTimes, timesOn } from './shape/log-times.js';
export { inOrder, timesToOrder } from './shape/order.js';
export { coder } from './shape/spellings.js';
export { RowTimes } from './shape/row-times.js';
export { rowsWithoutTotals } from './shape/total-cells.js';
export { numberReader } from './sheet/number-reader.js';
export { countLines } from './sheet/records.js';
export { Sheet } from './sheet/sheet.js';
export { hasZone } from './values/dates.js';
export { UNCALCULATED, isDate, isPlainNumber, mostly } from './values/numbers.js';
export { TIME, foldName } from './values/words.js';
