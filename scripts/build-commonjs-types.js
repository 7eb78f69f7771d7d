// Copies the declarations for CommonJS projects, whose compiler may neither import types from an ES module nor know the
// # names of package.json. The code itself stays one copy, which Node can require.
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

const { imports } = JSON.parse(readFileSync('package.json', 'utf8'));
const copyOf = (path) => join(path).replace(/^packages[\\/](\w+)[\\/]dist/, join('commonjs', '$1'));

rmSync('commonjs', { recursive: true, force: true });
for (const name of readdirSync('packages')) {
  const folder = join('packages', name, 'dist');
  for (const file of readdirSync(folder, { recursive: true }).filter((one) => one.endsWith('.d.ts'))) {
    const target = copyOf(join(folder, file));
    const pathTo = (alias) => `./${relative(dirname(target), copyOf(imports[alias])).replaceAll(sep, '/')}`;
    const text = readFileSync(join(folder, file), 'utf8')
      .replace(/(?<=(?:from |import\()['"])#[\w/-]+/g, pathTo)
      .replace(/^\/\/# sourceMappingURL.*/m, '');
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, text);
  }
}
writeFileSync('commonjs/package.json', '{ "type": "commonjs" }\n');
