// QGIS looks for a picture from the folder of its project, not of the style, so a style carries them.
import { readFileSync, statSync } from 'node:fs';
import type { QmlPlan } from '../../../src-core/formats/qml/target';
import type { PictureReader } from '../../../src-core/formats/qml/write-symbol';
import { resolve } from '../../../src-core/util/path';
import type { FileWriter } from '../../pipeline/export/writer';
import { plainFileError } from '../../system/file-errors';

export const qmlWriter: FileWriter<QmlPlan> = {
  isText: true,
  write: ({ staging, plan, baseDir }) => staging.create().write(withIcons(plan, baseDir).qml),
};

/** The QML with its pictures in it, and the paths of those that do not exist. */
export function withIcons(
  plan: { write(base64Of: PictureReader): string },
  baseDir: string,
): { qml: string; missing: string[] } {
  const missing = new Set<string>();
  const qml = plan.write((picture) => {
    const path = resolve(baseDir, picture);
    try {
      if (statSync(path, { throwIfNoEntry: false })?.isFile()) return readFileSync(path, 'base64');
    } catch (error) {
      throw plainFileError(error, 'read', path);
    }
    missing.add(path);
    return undefined;
  });
  return { qml, missing: [...missing] };
}
