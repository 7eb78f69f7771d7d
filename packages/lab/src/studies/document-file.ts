import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, parseOptions, refuse, textField, withDefault } from '#core';
import { isFile } from '#loader';
import { OWN_CODE } from '#loader/version';

/** In the user's project, beside driftgym, or where `npx --package` has put it. */
function typedocCommand(): string {
  const paths = [
    process.cwd(),
    OWN_CODE,
    ...(process.env.PATH ?? '').split(delimiter).filter((one) => one.endsWith('.bin')),
  ];
  try {
    return join(dirname(createRequire(import.meta.url).resolve('typedoc/package.json', { paths })), 'bin/typedoc');
  } catch (cause) {
    throw new InputError('docs needs TypeDoc: npx --package typedoc@0.28 driftgym docs FILE', { cause });
  }
}

/** Writes the API pages of what a module exports, with TypeDoc: all that `driftgym docs` does. It returns the first page. */
export function documentFile(
  path: string,
  options?: { /** The folder. Default `driftgym-results/docs`. */ readonly out?: string },
): string {
  const { out } = parseOptions('docs', { out: withDefault(textField('the folder'), 'driftgym-results/docs') }, options);
  if (path.endsWith('.py'))
    throw new InputError(`docs reads TypeScript and JavaScript. For a Python agent, use pdoc: pdoc --math FILE`);
  if (!/\.[cm]?[jt]s$/.test(path) || !isFile(path)) refuse('docs', 'the file', 'a .ts or .js module that exists', path);
  if (existsSync(out) && readdirSync(out).length > 0 && !existsSync(join(out, 'assets/navigation.js')))
    refuse('docs', 'out', 'an empty folder, or one with earlier pages', out);
  const scratch = mkdtempSync(join(tmpdir(), 'driftgym-docs-'));
  try {
    const compilerOptions = { strict: true, allowJs: true, module: 'preserve', target: 'es2023', skipLibCheck: true };
    writeFileSync(join(scratch, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [resolve(path)] }));
    // An entry point is a pattern, in which these characters would mean something.
    const entry = resolve(path)
      .replaceAll('\\', '/')
      .replace(/[[\]*?{}()!]/g, '\\$&');
    // An agent runs without a check of its types, so its pages need none.
    const settings = {
      entryPoints: [entry],
      out: resolve(out),
      name: basename(path),
      plugin: [fileURLToPath(new URL('document-plugin.js', import.meta.url))],
      readme: 'none',
      skipErrorChecking: true,
      cleanOutputDir: false,
      disableSources: true,
      logLevel: 'Warn',
    };
    writeFileSync(join(scratch, 'typedoc.json'), JSON.stringify(settings));
    const { status, stdout, stderr } = spawnSync(process.execPath, [typedocCommand()], {
      cwd: scratch,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`TypeDoc failed on ${path}: ${stdout}${stderr}`.trim());
    return join(out, 'index.html');
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
