// Runs the suites named in the arguments. Other arguments go to vitest, such as a file name.
import { existsSync, rmSync } from 'node:fs';
import { prepare } from './lib/prepare.mjs';
import { exitOnFailure, inRoot, readJson, run, runNode } from './lib/run.mjs';

const SUITES = ['unit', 'ui', 'panels', 'desktop', 'conformance', 'corpus'];
const CORPUS = '../shared/corpus';

const given = process.argv.slice(2);
const options = given.filter((argument) => !SUITES.includes(argument));
const asked = SUITES.filter((suite) => given.includes(suite) || options.length === given.length);
const suites = asked.filter((suite) => suite !== 'corpus' || existsSync(inRoot(CORPUS)));
if (suites.length < asked.length) {
  console.error(`The corpus suite is left out: it needs public data files in ${CORPUS}.`);
  const isRequired = suites.length === 0 || existsSync(inRoot(CORPUS, '..'));
  if (isRequired) process.exit(1);
}
const needsWindow = suites.includes('desktop');

prepare();

if (needsWindow) exitOnFailure(runNode(['build/package-test-app.mjs']));

const report = inRoot('.cache', `test-report-${process.pid}.json`);
const vitest = [
  inRoot('node_modules/vitest/vitest.mjs'),
  ...['run', '--config', 'build/vitest.config.mjs', ...options],
  ...['--reporter=default', '--reporter=json', `--outputFile.json=${report}`],
  ...suites.map((suite) => `--project=${suite}`),
];
const lacksDisplay = process.platform === 'linux' && !process.env.DISPLAY;
const status =
  needsWindow && lacksDisplay
    ? run('xvfb-run', ['-a', '-s', '-screen 0 1920x1080x24', process.execPath, ...vitest])
    : runNode(vitest);

const { numPendingTests = 0, numTodoTests = 0 } = existsSync(report) ? readJson(report) : {};
rmSync(report, { force: true });
exitOnFailure(status);
if (options.length === 0 && numPendingTests + numTodoTests > 0) {
  console.error('Some tests were skipped, which counts as a failure.');
  process.exit(1);
}
