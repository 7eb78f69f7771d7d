import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const NODE = {
  group: ['node:*', ...builtinModules.map((name) => `/${name}`)],
  message: 'core, envs, agents, detect and tuner must run in a browser.',
};
const RXJS = { group: ['rxjs', 'rxjs/*'], message: 'RxJS belongs to the episode loop and its observers.' };
const WORKSPACES = {
  group: ['@driftgym/*', '**/packages/**', '../**/src/**', '../**/dist/**'],
  message: 'Import a sibling by its # name, such as #core: nothing else resolves once installed.',
};
const RAW_MEMORY = 'Raw memory stays inside core.';
const restrict = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [WORKSPACES, ...patterns] }] },
});

export default defineConfig(
  { ignores: ['**/dist/', 'site/', 'commonjs/', 'driftgym-results/', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: {
        Buffer: 'readonly',
        URL: 'readonly',
        console: 'readonly',
        process: 'readonly',
        performance: 'readonly',
      },
    },
  },
  { files: ['docs/*.js'], languageOptions: { globals: { document: 'readonly' } } },
  {
    files: ['packages/*/src/**/*.ts', 'examples/playground/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { rules: { '@typescript-eslint/no-invalid-void-type': 'off' } },
  restrict(['packages/{core,envs,agents}/src/**'], NODE, RXJS),
  restrict(['packages/core/src/{episode,check}/**', 'packages/{detect,tuner}/src/**'], NODE),
  restrict(['packages/{store,tables,pages,loader,evaluate,lab,server,cli}/src/**', 'packages/detect/src/files/**']),
  {
    files: ['packages/*/src/**'],
    ignores: ['packages/core/**'],
    rules: {
      'no-restricted-globals': ['error', { name: 'WebAssembly', message: RAW_MEMORY }],
      'no-restricted-properties': ['error', { property: 'workspace', message: RAW_MEMORY }],
    },
  },
);
