// Builds what is out of date: everything, or only --generated, --main or --renderer.
import { copyFileSync, mkdirSync, readdirSync, renameSync, rmSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { recordPackages, writeLicences } from './lib/licences.mjs';
import { inRoot, runNode } from './lib/run.mjs';
import { stateFolder, step } from './lib/steps.mjs';

/** What a generator reads and writes, besides reading itself and the libraries. */
const GENERATOR_FILES = {
  'generate-base-map.mjs': { outputs: ['src-renderer/panels/map/generated/countries.bin'] },
  'generate-crs-index.mjs': {
    inputs: ['build/lib/proj-database.mjs'],
    outputs: [
      'dist/data/crs-index.json',
      'dist/data/crs-accuracies.json',
      'src-core/model/generated/three-axes.ts',
    ],
  },
  'generate-schema.mjs': {
    inputs: readdirSync(inRoot('src-core/model'))
      .filter((name) => name.endsWith('.ts'))
      .map((name) => `src-core/model/${name}`),
    outputs: ['src-core/model/generated/validate.js', 'dist/project.schema.json'],
  },
};

/** The entries of a bundle share its parts. The desktop's stay inside the signed archive. */
const BUNDLES = {
  node: { cli: 'src-main/shells/cli/main.ts', worker: 'src-main/jobs/worker.ts' },
  desktop: { desktop: 'src-main/shells/desktop/main.ts' },
  preload: { preload: 'src-main/shells/desktop/preload.ts' },
};

const SHARED_INPUTS = ['package.json', 'package-lock.json', 'build/build.mjs', 'src-core'];

function generate(script) {
  const { inputs = [], outputs } = GENERATOR_FILES[script] ?? {};
  const files = { inputs: [`build/${script}`, 'package-lock.json', ...inputs], outputs };
  return step(script.replace(/^generate-|\.mjs$/g, ''), files, () => {
    if (runNode([`build/${script}`]) !== 0) throw new Error(`build/${script} failed.`);
  });
}

function bundle(name) {
  const entries = BUNDLES[name];
  const outputs = Object.keys(entries).map((entry) => `dist/main/${entry}.cjs`);
  const inputs = [...SHARED_INPUTS, 'build/lib/bundle.mjs', 'src-main'];
  return step(name, { inputs, outputs }, async () => {
    const { writeBundle } = await import('./lib/bundle.mjs');
    recordPackages(name, await writeBundle(name, entries));
  });
}

/** The bundled SQL parser looks for its WebAssembly beside the bundle. */
function copySqlParser() {
  const output = 'dist/main/libpg-query.wasm';
  return step('sql-parser', { inputs: ['package-lock.json'], outputs: [output] }, () => {
    mkdirSync(inRoot('dist/main'), { recursive: true });
    copyFileSync(inRoot('node_modules/libpg-query/wasm/libpg-query.wasm'), inRoot(output));
  });
}

function buildWindow() {
  const inputs = [...SHARED_INPUTS, 'src-renderer', 'build/vite.config.mjs'];
  return step('window', { inputs, outputs: ['dist/renderer/index.html'] }, async () => {
    // Vite would otherwise follow a test runner's NODE_ENV and make a development build.
    process.env.NODE_ENV = 'production';
    const { build } = await import('vite');
    const [staged, retired] = ['renderer', 'renderer-old'].map((name) => join(stateFolder, name));
    const { output } = await build({
      configFile: inRoot('build/vite.config.mjs'),
      build: { outDir: staged },
    });
    rmSync(retired, { recursive: true, force: true });
    if (existsSync(inRoot('dist/renderer'))) renameSync(inRoot('dist/renderer'), retired);
    renameSync(staged, inRoot('dist/renderer'));
    rmSync(retired, { recursive: true, force: true });
    recordPackages(
      'window',
      output.flatMap((file) => file.moduleIds ?? file.originalFileNames ?? []),
    );
  });
}

function reportFailure(error) {
  console.error(error.message);
  process.exitCode = 1;
}

const flag = { type: 'boolean' };
const { values: only } = parseArgs({ options: { generated: flag, main: flag, renderer: flag } });
const everything = Object.keys(only).length === 0;

const generators = readdirSync(inRoot('build')).filter((name) => /^generate-.*\.mjs$/.test(name));
// The other generators may read the schema.
for (const script of new Set(['generate-schema.mjs', ...generators.sort()])) {
  await generate(script).catch(reportFailure);
}
if (everything || only.main) {
  for (const name of Object.keys(BUNDLES)) await bundle(name).catch(reportFailure);
  await copySqlParser().catch(reportFailure);
}
if (everything || only.renderer) await buildWindow().catch(reportFailure);
if (everything) writeLicences();
