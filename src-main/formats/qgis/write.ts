// A .qgz is a zip that holds the .qgs document.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { QgisPlan } from '../../../src-core/formats/qgis/target';
import { InputError } from '../../../src-core/util/input-error';
import { findCrs, wktOf } from '../../crs/catalog';
import type { FileWriter } from '../../pipeline/export/writer';
import { writeZip } from '../../pipeline/export/zip';
import { warning } from '../../pipeline/row-warnings';
import { geopackageWriter, isAsExported, writeGeopackage } from '../geopackage/write/writer';
import { withIcons } from '../qml/write';

export const qgisWriter: FileWriter<QgisPlan> = {
  rowsFor({ geopackage }) {
    if (geopackage) return geopackageWriter.rowsFor!(geopackage);
    throw new InputError('A project over PostGIS holds no rows. Publish them, and export without.');
  },

  async write(job) {
    const { staging, plan } = job;
    // QGIS ends the path of a layer at a bar.
    const file = `${staging.stem.replaceAll('|', '_')}.gpkg`;
    if (plan.geopackage) {
      await requireNoEdits(join(staging.folder, file));
      // The project reports what its styles lose, and the stored ones are the same.
      const report: typeof job.report = (found) => {
        if (!found.path.includes('/style') && found.code !== 'missing-attachment')
          job.report(found);
      };
      await writeGeopackage({ ...job, plan: plan.geopackage, report }, file);
    }
    const { qml, missing } = withIcons(
      { write: (base64Of) => plan.write({ file, base64Of, wktOf: definitionOf }) },
      job.baseDir,
    );
    for (const path of missing) {
      const message = `${path} does not exist, so the project lacks that icon. Correct its path.`;
      job.report(warning('missing-attachment', message));
    }
    const document = staging.scratch('project.qgs');
    document.write(qml);
    document.close();
    const name = staging.extension.toLowerCase() === '.qgs' ? undefined : `${staging.stem}.qgs`;
    if (name === undefined) staging.create().write(qml);
    else await writeZip(staging.create(), new Map([[name, document.path]]), () => job.progress(1));
  },
};

function definitionOf(code: string): string | undefined {
  const entry = findCrs(code);
  return entry && wktOf(entry);
}

/** The user named only the project, and the file beside it may hold days of fieldwork. */
async function requireNoEdits(path: string): Promise<void> {
  if (!existsSync(path) || (await isAsExported(path))) return;
  throw new InputError(
    `${basename(path)} exists and has been edited or was made elsewhere, so it is not replaced. Move it, or give the project another name.`,
  );
}
