import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './helpers.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A page's fenced blocks in order, each with the file name that the paragraph above tells the reader to give it. */
export function blocksOf(page) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].map(({ 1: language, 2: code, index }) => {
    const above = text.slice(0, index).trimEnd().split('\n').at(-1);
    return { page, language, code, name: /Save (?:this|it) as `(.+?)`/.exec(above)?.[1] };
  });
}

/** Each `@example` in the source, with what its comments say that it prints. */
export function referenceExamples() {
  const sources = readdirSync(join(ROOT, 'packages')).flatMap((name) =>
    readdirSync(join(ROOT, 'packages', name, 'src'), { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => readFileSync(join(ROOT, 'packages', name, 'src', file), 'utf8')),
  );
  return sources.flatMap((source) =>
    [...source.matchAll(/@example\n \* ```ts\n(.*?) \* ```\n \*\/\nexport (?:async )?function (\w+)/gs)].map(
      ([, lines, name]) => ({
        name,
        code: lines.replace(/^ \* ?/gm, ''),
        prints: [...lines.matchAll(/\/\/ → (.*\n)/g)].map(([, line]) => line).join(''),
      }),
    ),
  );
}

/** The fenced blocks of one language in the README and the guides. */
export const snippets = (language) => PAGES.flatMap(blocksOf).filter((block) => block.language === language);
