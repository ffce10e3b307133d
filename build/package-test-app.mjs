// Packages the app that the desktop tests and the benchmark drive, in .cache/test-app.
import { downloadOfficialElectron, officialElectron, testElectron } from './lib/electron.mjs';
import { prepare } from './lib/prepare.mjs';
import { runNode } from './lib/run.mjs';

prepare();

const electron =
  process.env.FTSTUDIO_ELECTRON_DIST ||
  (officialElectron() ?? downloadOfficialElectron() ?? testElectron() ?? '');
process.exitCode = runNode(['build/package.mjs'], {
  env: { ...process.env, FTSTUDIO_ELECTRON_DIST: electron, FTSTUDIO_TEST_APP: '1' },
  stdio: ['inherit', 2, 2],
});
