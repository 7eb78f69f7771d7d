// Refuses an import that points up, or that closes a circle between files or between folders.
// Run it from the root of a checkout.
import { cruise } from 'dependency-cruiser';

/** The packages that each one may import. */
const PACKAGES = {
  core: [],
  envs: ['core'],
  agents: ['core'],
  tuner: ['core', 'agents'],
  store: ['core', 'tuner'],
  tables: ['core'],
  pages: ['core'],
  loader: ['core'],
  detect: ['core'],
  evaluate: ['core', 'agents', 'store', 'tables', 'pages', 'loader'],
  lab: ['core', 'envs', 'agents', 'tables', 'pages', 'loader'],
  server: ['core', 'tuner', 'store', 'pages', 'loader'],
  cli: ['core', 'envs', 'agents', 'store', 'tables', 'pages', 'loader', 'detect', 'evaluate', 'lab', 'server'],
};
/** What only one part of a package may import. */
const PARTS = {
  'detect/src/files/': ['tables', 'pages'],
  'lab/src/runners/queue/': ['store'],
  'lab/src/folders/': ['store'],
  'server/src/tuners-file.ts': ['tables'],
};
/** The floors of lab, from the ground up. */
const FLOORS = ['plan', 'load', 'play', 'results', 'folders', 'runners', 'report', 'probe', 'studies'];

const { output } = await cruise(
  ['packages'],
  {
    includeOnly: '^(packages/\\w+/src/|#)',
    exclude: '\\.generated\\.',
    tsPreCompilationDeps: true,
  },
  { importsFields: [] },
);

const problems = [];
const edges = new Map();
for (const { source, dependencies } of output.modules) {
  const [, own, , ...path] = source.split('/');
  const below = [
    ...(PACKAGES[own] ?? []),
    ...Object.keys(PARTS).flatMap((part) => (source.includes(part) ? PARTS[part] : [])),
  ];
  for (const { module, resolved } of dependencies) {
    const refuse = (why) => problems.push(`${source} imports ${module}: ${why}`);
    if (module.startsWith('#')) {
      if (!below.includes(module.slice(1).split('/')[0])) refuse(`that is not below ${own}`);
      continue;
    }
    const [, other, , ...target] = resolved.split('/');
    if (other !== own) refuse(`write #${other}`);
    if (own === 'lab' && path.length > 1 && !(FLOORS.indexOf(target[0]) <= FLOORS.indexOf(path[0])))
      refuse(`that is not below ${path[0]}`);
    if (own === 'detect' && target[0] === 'files' && path[0] !== 'files') refuse('files/ needs Node');
    noteEdge(source, resolved);
  }
}

/** Notes the import between the two entries, folders or files, where the paths part. */
function noteEdge(source, target) {
  const [from, to] = [source, target].map((file) => file.split('/'));
  const depth = from.findIndex((name, i) => name !== to[i]);
  const [a, b] = [from, to].map((names) => names.slice(0, depth + 1).join('/'));
  edges.set(a, (edges.get(a) ?? new Set()).add(b));
}

for (const [folder, next] of edges) {
  const reached = new Set(next);
  for (const one of reached) for (const further of edges.get(one) ?? []) reached.add(further);
  if (reached.has(folder)) problems.push(`${folder} is in a circle: it imports ${[...next].join(', ')}`);
}

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
