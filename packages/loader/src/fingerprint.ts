import { realpathSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { Jiti } from 'jiti';
import { hashFile, sha256 } from './hashes.js';
import { importFactory, loaderFor } from './modules.js';
import { dataFiles, lateImports } from './named-files.js';
import { isFile } from './parse-spec.js';
import { isPython, pythonFor } from './python/agent.js';
import type { Fingerprint } from './subject.js';
import { OWN_CODE, isInstalled } from './version.js';
import Module from 'node:module';

type SyncResolveHook = (
  specifier: string,
  context: object,
  next: (specifier: string, context: object) => { url: string },
) => { url: string };

/** The build's id covers what driftgym provides, and a native addon differs from machine to machine. */
const isLeftOut = (file: string): boolean =>
  file.startsWith(OWN_CODE) || /[\\/]node_modules[\\/](jiti|rxjs)[\\/]|\.node$/.test(file);

/** Starts to note each ES module that Node resolves. The result ends that, and gives their URLs. */
function watchImports(): () => string[] {
  const urls: string[] = [];
  const { registerHooks } = Module as {
    registerHooks?: (hooks: { resolve: SyncResolveHook }) => { deregister(): void };
  };
  // From 26 on, Node deprecates the hooks that run on another thread.
  if (registerHooks && parseInt(process.versions.node) >= 25) {
    const hooks = registerHooks({
      resolve(specifier, context, next) {
        const resolved = next(specifier, context);
        urls.push(resolved.url);
        return resolved;
      },
    });
    return () => (hooks.deregister(), urls);
  }
  const { port1, port2 } = new MessageChannel();
  Module.register('./import-hook.js', import.meta.url, { data: port2, transferList: [port2] });
  return () => {
    for (let next; (next = receiveMessageOnPort(port1));) urls.push(String(next.message));
    port1.close();
    return urls;
  };
}

/** Loads a module, and returns the files that Node's two loaders and jiti took for it. */
async function loadedBy(path: string, loader: Jiti): Promise<string[]> {
  const { cache } = Module.createRequire(import.meta.url);
  const before = new Set(Object.keys(cache));
  const imported = watchImports();
  await importFactory(path, loader);
  const files = [
    ...Object.keys(cache).filter((file) => !before.has(file)),
    ...imported().flatMap((url) => (url.startsWith('file:') ? fileURLToPath(url) : [])),
  ];
  return files.filter((file) => isFile(file) && !isLeftOut(file));
}

/** All the files that count, and those of them that are the user's own code. */
async function filesOf(path: string, entry: string): Promise<{ files: Set<string>; own: Set<string> }> {
  if (isPython(path)) {
    await importFactory(path);
    const own = new Set(await (await pythonFor(path)).call<string[]>('files'));
    return { files: own, own };
  }
  const loader = await loaderFor(path);
  const loaded = new Set([entry, ...(await loadedBy(path, loader))]);
  const isOwn = (file: string): boolean => file === entry || !isInstalled(file);
  const own = new Set([...loaded].filter(isOwn));
  for (const file of own)
    for (const late of lateImports(file, loaded.has(file), loader)) if (isOwn(late) && !isLeftOut(late)) own.add(late);
  return { files: new Set([...loaded, ...own, ...[...own].flatMap(dataFiles)]), own };
}

/** Hashes all that a module loads or reads. The thread must be new, since no loader takes a file twice. */
export async function fingerprint(path: string): Promise<Fingerprint> {
  const entry = realpathSync(path);
  const { files, own } = await filesOf(path, entry);
  const hashes = new Map([...files].map((file) => [file, hashFile(file)]));
  const nameOf = (file: string): string =>
    file === entry ? '.' : own.has(file) ? relative(dirname(entry), file).replaceAll(sep, '/') : '';
  return {
    hash: sha256(...[...hashes].map(([file, hash]) => `${nameOf(file)} ${hash}`).sort()),
    code: Object.fromEntries([...hashes].filter(([file]) => own.has(file))),
  };
}
