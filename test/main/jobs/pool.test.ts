import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';
import { JobPool } from '../../../src-main/jobs/pool/job-pool';
import { Workspace } from '../../../src-main/workspace/workspace';
import { connectWindow, folderForTest } from '../../support/workspace';

const SOON = { timeout: 30_000 };

function setUp(patienceMs = 60_000) {
  const home = folderForTest();
  const outfile = join(home, 'worker.cjs');
  buildSync({
    entryPoints: [join(__dirname, 'job-worker.ts')],
    outfile,
    bundle: true,
    platform: 'node',
  });
  const workspace = new Workspace(home, new JobPool(outfile, patienceMs));
  onTestFinished(() => workspace.close());
  const window = connectWindow(workspace);
  return {
    ...window,
    workspace,
    run: (behaviour, name = 'tile') =>
      window.api.runJob(behaviour, name, behaviour).catch((error) => error),
    started: () => vi.waitUntil(() => window.progress.length > 0, SOON),
  };
}

test('progress reaches the window, thinned out', async () => {
  const { run, progress } = setUp();
  await run('busy');
  expect(progress[0]).toEqual(['busy', 0.25]);
  expect(progress.length).toBeLessThan(1000);
});

test('bad input arrives as an InputError', async () => {
  expect(await setUp().run('refuse')).toMatchObject({
    name: 'InputError',
    message: 'roads.shp is cut short.',
  });
});

test('a cancelled job stops, and its worker lives on', async () => {
  const { api, run, started } = setUp();
  const endless = run('endless');
  await started();
  await api.cancelJob('endless');
  expect(await endless).toMatchObject({ name: 'JobCancelled' });
  await expect.poll(() => run('quick'), SOON).toMatchObject({ stopped: 1 });
});

test('a job that ignores Cancel loses its worker, and the job behind it is run again', async () => {
  const { api, run, started } = setUp(50);
  const hanging = run('hang');
  await started();
  const innocent = run('quick');
  await api.cancelJob('hang');
  expect(await hanging).toMatchObject({ name: 'JobCancelled' });
  expect(await innocent).toMatchObject({ stopped: 0 });
});

test('a job that fails on the cancellation of another is run again', async () => {
  expect(await setUp().run('disturbed')).toMatchObject({ stopped: 0 });
});

test('a publish ends by itself after Cancel, tells its outcome, and never runs twice', async () => {
  const { api, run, started } = setUp(1);
  const committing = run('deaf', 'publish');
  await started();
  await api.cancelJob('deaf');
  expect(await committing).toMatchObject({ stopped: 0 });
  expect(await run('disturbed', 'publish')).toMatchObject({ name: 'JobCancelled' });
});

test('a blocked lane holds up no other, and a blocked scan no second scan', async () => {
  const { run, started } = setUp();
  void run('hang', 'scan');
  await started();
  const results = await Promise.all(
    ['scan', 'tile', 'mapLayer', 'tablePage', 'suggest'].map((name) => run(name, name)),
  );
  const [scan, tile, mapLayer, table, suggest] = results.map((result) => result.threadId);
  expect(mapLayer).toBe(tile);
  expect(new Set([scan, tile, table, suggest]).size).toBe(4);
});

test.each(['exit', 'throw'])(
  'a worker that crashes by %s is reported and replaced',
  async (how) => {
    const { run } = setUp();
    expect((await run(how)).message).toMatch(/stopped unexpectedly.*try again/);
    expect(await run('quick')).toMatchObject({ stopped: 0 });
  },
);

test('the jobs of a closed window are cancelled', async () => {
  const { run, started, close, workspace } = setUp();
  void run('endless');
  await started();
  close();
  const { api } = connectWindow(workspace);
  await expect.poll(() => api.runJob('1', 'tile', 'quick'), SOON).toMatchObject({ stopped: 1 });
});
