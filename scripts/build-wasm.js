// Compiles the SIMD routines and embeds them in a module, so that no runtime has to fetch or read a file.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const folder = new URL('../packages/core/assembly/', import.meta.url);
const sources = readdirSync(folder)
  .sort()
  .map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]);
const target = new URL('../packages/core/src/linear/wasm.generated.ts', import.meta.url);

const { error, stderr, binary } = await asc.compileString(Object.fromEntries(sources), {
  optimizeLevel: 3,
  runtime: 'stub',
  enable: ['simd'],
  importMemory: true,
  noAssert: true,
});
if (error) throw new Error(stderr.toString(), { cause: error });

const text = `export const WASM_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`;
// An untouched file keeps incremental builds quick.
if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
