// What the server imports as #lab/for-server.
export { loaderFor } from './load/modules.js';
export { dashboardPage } from './report/dashboard.js';
export { readJson } from '#tables';
export { packageVersion } from './version.js';
