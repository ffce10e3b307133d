// The formats that are one file and declare no types. Their readers load when one is opened.
import { basename, dirname, join } from 'node:path';
import type { DataStore } from '../../src-core/data/store';
import type { Source } from '../../src-core/model/project';
import { openDataFile, type DataFile } from '../pipeline/files/data-file';
import { extensionOf, listFiles, withoutExtension } from '../pipeline/files/folder';
import type { StoreFormat } from '../pipeline/format';
import { membersOf } from './shapefile/read/members';
import { SurveyedStore, type SurveyedLayer } from '../pipeline/sources/surveyed-store';

function formatWith(extensions: RegExp, open: StoreFormat['open']): StoreFormat {
  return {
    // Excel keeps a file called ~$name beside each open workbook.
    claims: (name) => extensions.test(extensionOf(name)) && !basename(name).startsWith('~$'),
    filesOf: (name) => ({ main: name, all: [name] }),
    open,
  };
}

function oneLayer(
  path: string,
  source: Source,
  layerOf: (file: DataFile, name: string, source: Source) => SurveyedLayer,
  statedName?: (file: DataFile) => string | undefined,
): DataStore {
  const file = openDataFile(path, basename(path));
  const name = statedName?.(file) ?? withoutExtension(file.name);
  return new SurveyedStore(new Map([[name, () => layerOf(file, name, source)]]), file.close);
}

/** A .prj that has a .shp beside it is the shapefile's, which may be in another system. */
function prjOf(name: string, names: readonly string[]): string | undefined {
  const members = membersOf(name, names);
  return members.has('shp') ? undefined : members.get('prj');
}

export const csvFormat: StoreFormat = {
  ...formatWith(/^[ct]sv$/, async (path, source) => {
    const { csvLayer, readPrj } = await import('./csv/layer');
    const prjName = prjOf(basename(path), await listFiles(dirname(path)).catch(() => []));
    const prj = prjName === undefined ? undefined : readPrj(join(dirname(path), prjName));
    return oneLayer(path, source, (file, name) => csvLayer(file, name, source, prj));
  }),
  filesOf: (name, names) => ({ main: name, all: [name, prjOf(name, names) ?? []].flat() }),
};

export const geojsonFormat = formatWith(/^geojson(?:l|s|seq)?$/, async (path, source) => {
  const { geoJsonLayer, collectionName } = await import('./geojson/layer');
  return oneLayer(path, source, geoJsonLayer, collectionName);
});

export const excelFormat = formatWith(/^xls[xmb]?$/, async (path, source) =>
  (await import('./excel/layers')).openWorkbook(path, source),
);
