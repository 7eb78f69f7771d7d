import { spawnSync } from 'node:child_process';

/** Windows seldom has the first, or has only a stub by that name that opens its store. */
const NAMES = [['python3'], ['python'], ['py', '-3']];
const PROBE = 'import sys; assert sys.version_info >= (3,); sys.stdout.buffer.write(sys.executable.encode())';
let found: string | undefined;

/** The interpreter that the user names, or else the first of the usual names that runs Python 3. */
export function interpreter(): string {
  if (process.env.DRIFTGYM_PYTHON) return process.env.DRIFTGYM_PYTHON;
  for (const [name, ...flags] of found ? [] : NAMES) {
    const { status, stdout } = spawnSync(name, [...flags, '-c', PROBE], { encoding: 'utf8', timeout: 20_000 });
    // A launcher between the two would not pass the bridge's descriptors on.
    if (status === 0) return (found = stdout || name);
  }
  if (found) return found;
  throw new Error('cannot start Python 3 as python3, python or py. Name the interpreter in DRIFTGYM_PYTHON.');
}
