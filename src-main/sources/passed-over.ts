// A folder or zip gives only its data. This names the schemas and styles in it.
import { basename } from 'node:path';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { formatCount } from '../../src-core/util/text';
import { extensionOf, isFolder, listFiles, withoutExtension } from '../pipeline/files/folder';
import { openZip } from '../pipeline/sources/zip';
import { warning } from '../pipeline/row-warnings';

const DESIGN_FILE = /\.(?:xsd|sld|qml|qg[sz]|sql|ddl|pgsql|spec|(?:schema|ogc|csweb)\.json)$/i;
const MOST_NAMED = 10;

export async function designsPassedOver(path: string): Promise<Diagnostic[]> {
  const isZip = !(await isFolder(path));
  if (isZip && extensionOf(path) !== 'zip') return [];
  const names = isZip ? await namesInZip(path) : await listFiles(path, { nested: true });
  const present = new Set(names.map((name) => name.toLowerCase()));
  const isSidecar = (name: string): boolean =>
    extensionOf(name) === 'xsd' && present.has(`${withoutExtension(name)}.gml`.toLowerCase());
  const designs = names.filter((name) => DESIGN_FILE.test(name) && !isSidecar(name));
  if (designs.length === 0) return [];

  const more = designs.length - MOST_NAMED;
  const list =
    designs.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${formatCount(more)} more` : '');
  const message =
    `Only the data in ${basename(path)} is read, not its schemas or styles: ${list}. ` +
    `To get one, ${isZip ? 'unpack it and ' : ''}import it by itself.`;
  return [warning('not-imported', message)];
}

async function namesInZip(path: string): Promise<string[]> {
  const zip = await openZip(path);
  zip.close();
  return zip.names;
}
