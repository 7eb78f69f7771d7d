// What lab imports as #store/parts. Their types need Node's and ioredis's, so no public declaration may lead here.
export { SharedFlush, flushNames } from './flush.js';
export { STORE_FIELDS, isUrl, journalName } from './journal/open-journal.js';
export { connectRedis, parseRedisUrl, type RedisClient } from './redis/client.js';
export { within } from './redis/deadline.js';
export { readTuner } from './tuner/with-store.js';
export { LOG_FORMAT, LOG_VERSION, type LogHeader, type LoggedDecision } from './log/format.js';
export { isStoreFault } from './tuner/calls.js';
export { openDeclared, type DeclaredTuner } from './tuner/declared-tuner.js';
