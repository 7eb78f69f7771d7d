// What the sibling packages import as #tables: files as people save them, into rows and columns.
export { readJson } from './bytes/json.js';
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
