// What the sibling packages import as #loader: users' own modules, in TypeScript, JavaScript or Python.
export { messageWithStack, stackOf } from './blame.js';
export { buildId, sha256 } from './hashes.js';
export { LABEL, labeller } from './inputs.js';
export { importFactory, loadFactory, loaderFor } from './modules.js';
export { isFile, parseModuleSpec, parseSpec } from './parse-spec.js';
export { plainPrior, plainSpace } from './plain.js';
export { endPython, hasPython, isPython } from './python/agent.js';
export { inPython } from './python/remedies.js';
export type { Axes, Options } from './subject.js';
export { callNoting, warnOfUnread } from './unused-options.js';
