// Gives the design readers their files.
import { open, stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import type { DesignReport } from '../../src-core/data/profile/report';
import { NotADesign, type TextFile } from '../../src-core/importing/reader';
import { readerFor } from '../../src-core/formats/registry';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import { picturesIn } from '../../src-core/model/pictures';
import type { Project, Source } from '../../src-core/model/project';
import { decodeTextFile, readTextBytes, TEXT_LIMIT_MB, utfEncodingOf } from '../system/text-file';
import { extensionOf, listFiles, withoutExtension } from '../pipeline/files/folder';
import { formatOf, noSuchLayer } from './open';

const SNIFFED_BYTES = 131_072;
const REMOTE = /^(?:[a-z][a-z\d+.-]+:|[\\/]{2})/i;
const DECLARED_ENCODING =
  /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)|^SET client_encoding = '(\w+)'/m;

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
  const sample = await sampleOf(path);
  const reader = sample === undefined ? undefined : readerFor(withoutFence(sample), fileName);
  if (!reader) return undefined;
  const isGeoJson = reader.id === 'csweb' && /"type"\s*:\s*"Feature"/.test(sample!);
  if (isGeoJson && (await sizeOfFile(path))! > TEXT_LIMIT_MB * 2 ** 20) {
    const message =
      `${fileName} is over ${TEXT_LIMIT_MB} MB, so it is read as plain data. ` +
      'To import its csWeb types, save them in a file of their own.';
    warn?.({ code: 'not-imported', severity: 'warning', message, path: '' });
    return undefined;
  }

  const guesses: Diagnostic[] = [];
  const readText = async (file: string, chosen?: string): Promise<string> =>
    decode(await readTextBytes(file), basename(file), chosen, guesses);
  const include = async (location: string, from: string): Promise<TextFile | undefined> => {
    // Neither an address nor a network share: the app makes no request that was not asked for.
    if (REMOTE.test(location)) return undefined;
    const file = resolve(dirname(from), location.replaceAll('\\', '/').replaceAll('%20', ' '));
    return (await sizeOfFile(file)) ? { path: file, text: await readText(file) } : undefined;
  };
  const text = withoutFence(await readText(path, encoding));
  const design = await reader.read(text, { fileName, path, include }).catch((error: unknown) => {
    if (!(error instanceof NotADesign)) throw error;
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
    diagnostics: [...guesses, ...diagnostics],
  };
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

/** Absent for a folder, a device or a missing file, which the stores open or explain. */
async function sizeOfFile(path: string): Promise<number | undefined> {
  const stats = await stat(path).catch(() => undefined);
  return stats?.isFile() ? stats.size : undefined;
}

/** The start and the end of a text file, however large it is. A binary file has no text. */
async function sampleOf(path: string): Promise<string | undefined> {
  const size = await sizeOfFile(path);
  if (size === undefined) return undefined;
  const handle = await open(path).catch(() => undefined);
  if (!handle) return '';
  const bytes = Buffer.alloc(Math.min(size, 2 * SNIFFED_BYTES));
  try {
    await handle.read(bytes, 0, bytes.length, 0);
    if (size > bytes.length) {
      await handle.read(bytes, SNIFFED_BYTES, SNIFFED_BYTES, size - SNIFFED_BYTES);
    }
  } finally {
    await handle.close();
  }
  const text = new TextDecoder(utfEncodingOf(bytes)).decode(bytes);
  return text.includes('\0') ? '' : text;
}

/** As chosen; else Unicode where the bytes are that; else as the file declares. */
async function decode(
  bytes: Buffer,
  fileName: string,
  chosen: string | undefined,
  guesses: Diagnostic[],
): Promise<string> {
  let encoding = chosen;
  if (encoding === undefined) {
    try {
      return decodeTextFile(bytes, fileName);
    } catch (error) {
      if (utfEncodingOf(bytes) !== 'UTF-8' || bytes.includes(0) || isMostlyUtf8(bytes)) throw error;
    }
    const [, xml, sql] = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 4096)) ?? [];
    encoding = xml ?? sql;
    if (encoding === undefined || /^utf|ascii$/i.test(encoding)) {
      encoding = 'windows-1252';
      const message =
        `${fileName} is not UTF-8, so it was read as ${encoding}. ` +
        'If its accents look wrong, choose another encoding.';
      guesses.push({ code: 'encoding-guessed', severity: 'warning', message, path: '' });
    }
  }
  const { default: iconv } = await import('iconv-lite');
  const known = encoding.replace(/^win(?=\d)/i, 'cp');
  if (iconv.encodingExists(known)) return iconv.decode(bytes, known);
  throw new InputError(`${fileName}: the encoding "${encoding}" is unknown. Save it as UTF-8.`);
}

/** Then the rest is damage, and another encoding would garble what is sound. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const unusual = bytes.toString('utf8').replace(/[\0-\x7f]+/g, '');
  return unusual.replaceAll('\ufffd', '').length * 2 >= unusual.length;
}

/** Text copied from Markdown. The lines of the fence stay, so that line numbers hold. */
function withoutFence(text: string): string {
  const opened = text.replace(/^(\s*)```[\w-]*/, '$1');
  return opened === text ? text : opened.trimEnd().replace(/```$/, '');
}
