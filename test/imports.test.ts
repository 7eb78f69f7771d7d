import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, folderWith } from './helpers.js';

it('refuses an import that points up, or closes a circle of files or of folders', () => {
  const imports = {
    'core/src/up.ts': '#agents',
    'lab/src/plan/up.ts': '../report/end.js',
    'lab/src/report/end.ts': '#core',
    'evaluate/src/up.ts': '#lab',
    'detect/src/up.ts': '#tables',
    'detect/src/files/down.ts': '#tables',
    'envs/src/a.ts': './b.js',
    'envs/src/b.ts': './a.js',
    'agents/src/left/a.ts': '../right/end.js',
    'agents/src/right/a.ts': '../left/end.js',
    'agents/src/left/end.ts': '#core',
    'agents/src/right/end.ts': '#core',
  };
  const cwd = folderWith(
    Object.fromEntries(
      Object.entries(imports).map(([file, target]) => [`packages/${file}`, `import type { T } from '${target}';`]),
    ),
  );
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, 'scripts/check-imports.js')], {
    cwd,
    encoding: 'utf8',
  });
  const blamed = stderr.match(/^packages\/\S+/gm).map((path) => path.replace(/^packages\/|src\//g, ''));
  expect([status, blamed.sort()]).toEqual([
    1,
    [
      'agents/left',
      'agents/right',
      'core/up.ts',
      'detect/up.ts',
      'envs/a.ts',
      'envs/b.ts',
      'evaluate/up.ts',
      'lab/plan/up.ts',
    ],
  ]);
});
