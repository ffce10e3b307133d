// Gives the design readers their files.
import { basename, dirname, resolve } from 'node:path';
import type { DesignReport } from '../../src-core/data/profile/report';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { picturesIn } from '../../src-core/model/pictures';
import type { Project, Source } from '../../src-core/model/project';
import { InputError } from '../../src-core/util/input-error';
import { TEXT_LIMIT_MB } from '../system/text-file';
import { extensionOf, listFiles, withoutExtension } from '../pipeline/files/folder';
import { formatOf, noSuchLayer } from './open';
import {
  readDesignFile,
  recogniseDesign,
  REMOTE,
  sizeOfFile,
} from '../pipeline/sources/design-file';

/** The design in a file. Absent when the source is something else, such as data. */
export async function readDesign(
  source: Source,
  warn?: (diagnostic: Diagnostic) => void,
): Promise<DesignReport | undefined> {
  const { path, layer, encoding } = source;
  if (path === undefined) return undefined;
  const fileName = basename(path);
  const size = /^xls[xm]$/.test(extensionOf(path)) ? await sizeOfFile(path) : undefined;
  if (size) return (await import('../formats/excel/dictionary')).readDictionaryWorkbook(path, size);
  if (/^qg[sz]$/.test(extensionOf(path)) && (await sizeOfFile(path)) !== undefined)
    return (await import('./qgis-project')).readProjectFile({ ...source, path });
  const found = await recogniseDesign(path);
  if (!found) return undefined;
  const { reader, sample } = found;
  const isGeoJson = reader.id === 'csweb' && /"type"\s*:\s*"Feature"/.test(sample);
  if (isGeoJson && (await sizeOfFile(path))! > TEXT_LIMIT_MB * 2 ** 20) {
    const message =
      `${fileName} is over ${TEXT_LIMIT_MB} MB, so it is read as plain data. ` +
      'To import its csWeb types, save them in a file of their own.';
    warn?.({ code: 'not-imported', severity: 'warning', message, path: '' });
    return undefined;
  }

  const design = await readDesignFile(reader, path, {
    encoding,
    address: source.url,
    download: source.fetchImports === 'yes' ? download : undefined,
  });
  if (!design) return undefined;
  const { diagnostics } = design;
  const project =
    reader.id === 'csweb'
      ? await (await import('./embedded-types')).fitToFeatures(design.project, source)
      : design.project;
  const names = project.featureTypes.map(({ name }) => name);
  if (layer !== undefined && !names.includes(layer)) throw noSuchLayer(source, names);
  return {
    source: { path, ...(layer !== undefined && { layer }), ...(encoding && { encoding }) },
    format: reader.label,
    project,
    ...(reader.isStyle && (await picturesBeside(path, project))),
    diagnostics,
  };
}

async function download(address: string): Promise<Buffer> {
  if (!URL.canParse(address)) throw new InputError(`${address} is not a valid address.`);
  const { fetchBytes } = await import('../services/web/http');
  return fetchBytes({ home: address, url: new URL(address), accept: '*/*' });
}

/** Nothing where no picture is there, as with a style that was pasted or copied by itself. */
async function picturesBeside(
  path: string,
  project: Project,
): Promise<Pick<DesignReport, 'picturesDir'>> {
  const picturesDir = dirname(path);
  for (const { value } of picturesIn(project)) {
    if (REMOTE.test(value)) continue;
    if (await sizeOfFile(resolve(picturesDir, value))) return { picturesDir };
  }
  return {};
}

/** The GML file that an XSD is the sidecar of, or else the source itself. */
export async function ownerOfSchema(source: Source): Promise<Source> {
  const { path } = source;
  if (path === undefined || extensionOf(path) !== 'xsd' || !(await sizeOfFile(path))) return source;
  const wanted = `${withoutExtension(basename(path))}.gml`.toLowerCase();
  const name = (await listFiles(dirname(path))).find((one) => one.toLowerCase() === wanted);
  return name && formatOf(name) ? { ...source, path: resolve(dirname(path), name) } : source;
}
