// What the server imports as #lab/for-server.
export { loaderFor } from '#loader';
export { dashboardPage } from './report/dashboard.js';
export { readJson } from '#tables';
export { packageVersion } from '#loader/version';
