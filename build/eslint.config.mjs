import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';
import { folderOrder } from './lib/folder-order.mjs';

const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
const main = { regex: 'src-main', message: 'Only the main process may import src-main.' };
const renderer = { regex: 'src-renderer', message: 'Only the window may import src-renderer.' };
const node = { regex: '^node:', message: 'Node is available in src-main only.' };
const electron = {
  regex: '^electron$',
  message: 'Only src-main/shells/desktop may import electron.',
};
const svelteRuntime = { regex: '^svelte', message: 'Svelte is available in src-renderer only.' };

export default ts.config(
  { ignores: ['dist', 'release', '.cache', '**/generated'] },
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src-*/**/*.{ts,svelte}'],
    plugins: { local: { rules: { 'folder-order': folderOrder } } },
    rules: {
      'local/folder-order': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['build/**', 'test/**'], languageOptions: { globals: globals.node } },
  {
    files: ['src-core/**'],
    rules: {
      ...forbid(main, renderer, node, electron, svelteRuntime),
      'no-restricted-globals': ['error', 'fetch', 'self', 'navigator', 'location'],
    },
  },
  { files: ['src-main/**'], rules: forbid(renderer, electron) },
  { files: ['src-main/shells/desktop/**'], rules: forbid(renderer) },
  {
    files: ['src-renderer/**'],
    languageOptions: { globals: globals.browser },
    rules: forbid(main, node, electron),
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser } },
  },
);
