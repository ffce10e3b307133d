import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('..', import.meta.url));

const suite = (name, folders, options) => ({
  test: { name, root, include: folders.map((one) => `test/${one}/**/*.test.ts`), ...options },
});

const slow = { testTimeout: 240_000, hookTimeout: 180_000, expect: { poll: { timeout: 20_000 } } };

export default defineConfig({
  test: {
    root,
    // The default leaves a core free, which on two cores runs everything in turn.
    maxWorkers: Math.min(4, availableParallelism()),
    projects: [
      suite('unit', ['core', 'main'], { testTimeout: 60_000, hookTimeout: 180_000 }),
      suite('ui', ['renderer/flows'], slow),
      suite('panels', ['renderer/panels'], slow),
      suite('desktop', ['desktop'], { ...slow, fileParallelism: false }),
      suite('conformance', ['conformance'], slow),
      suite('corpus', ['corpus'], slow),
    ],
  },
});
