// Real QGIS, from Debian's python3-qgis.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Runs Python with the functions of qgis-runner.py, and returns its `result`. QGIS takes seconds to
 * start, so ask much at once. It runs in an empty folder, where it finds no file by accident.
 */
export function inQgis(script: string) {
  const home = mkdtempSync(join(tmpdir(), 'ftstudio-qgis-'));
  try {
    const printed = execFileSync('/usr/bin/python3', [join(__dirname, 'qgis-runner.py'), script], {
      cwd: home,
      env: { ...process.env, ...qgisEnvironment(home) },
      encoding: 'utf8',
      stdio: 'pipe',
    });
    return JSON.parse(printed.trim().split('\n').at(-1));
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** No display, and none of the user's own settings. */
export function qgisEnvironment(home: string) {
  return { QT_QPA_PLATFORM: 'offscreen', HOME: home, XDG_RUNTIME_DIR: home, LC_ALL: 'C.UTF-8' };
}
