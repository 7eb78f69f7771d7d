// Refuses an import that points up, or that closes a circle between files or between folders.
// Run it from the root of a checkout.
import { cruise } from 'dependency-cruiser';

/** The packages that each one may import. */
const PACKAGES = {
  core: [],
  envs: ['core'],
  agents: ['core'],
  detect: ['core'],
  tuner: ['core', 'agents'],
  store: ['core', 'tuner'],
  lab: ['core', 'envs', 'agents', 'detect', 'tuner', 'store'],
  server: ['core', 'tuner', 'store', 'lab'],
  cli: ['core', 'envs', 'agents', 'store', 'lab', 'server'],
};
/** The floors of lab, from the ground up. */
const FLOORS = ['tables', 'plan', 'load', 'play', 'evaluation', 'results', 'folders', 'runners', 'report', 'studies'];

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
  for (const { module, resolved } of dependencies) {
    const refuse = (why) => problems.push(`${source} imports ${module}: ${why}`);
    if (module.startsWith('#')) {
      if (!PACKAGES[own]?.includes(module.slice(1).split('/')[0])) refuse(`that is not below ${own}`);
      continue;
    }
    const [, other, , ...target] = resolved.split('/');
    if (other !== own) refuse(`write #${other}`);
    if (own === 'lab' && path.length > 1 && !(FLOORS.indexOf(target[0]) <= FLOORS.indexOf(path[0])))
      refuse(`that is not below ${path[0]}`);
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
