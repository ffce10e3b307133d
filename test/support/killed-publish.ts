// A process that publishes, and is killed when some rows have been sent and more are to come.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll } from 'vitest';
import type { PublishOrder } from '../../src-core/api/publishing';

const root = fileURLToPath(new URL('../..', import.meta.url));
const PROGRAM = `
  import { publish } from './src-main/jobs/publish';
  const progress = (fraction) => fraction > 0.5 && process.kill(process.pid, 'SIGKILL');
  publish(JSON.parse(process.argv[2]), { progress }).then(console.error);`;

/** Returns what runs one, and gives the signal that ended it. */
export function killedPublishes(): (order: PublishOrder) => string | null {
  let folder: string | undefined;
  afterAll(() => folder && rmSync(folder, { recursive: true }));
  return (order) => {
    const isBuilt = folder !== undefined;
    // A bundle finds the app's resources from two folders below its root.
    folder ??= mkdtempSync(join(root, 'node_modules', '.killed-publish-'));
    const outfile = join(folder, 'program.cjs');
    if (!isBuilt) {
      const parser = 'libpg-query.wasm';
      copyFileSync(join(root, 'node_modules/libpg-query/wasm', parser), join(folder, parser));
      buildSync({
        stdin: { contents: PROGRAM, resolveDir: root },
        outfile,
        bundle: true,
        platform: 'node',
        alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
        logLevel: 'error',
      });
    }
    return spawnSync(process.execPath, [outfile, JSON.stringify(order)], { stdio: 'inherit' })
      .signal;
  };
}
