// Reads a schema, style or dictionary from a text file, in whatever encoding it has.
import { open, stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readerFor } from '../../../src-core/formats/registry';
import { NotADesign, type ReadContext, type TextFile } from '../../../src-core/importing/reader';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Project } from '../../../src-core/model/project';
import { InputError } from '../../../src-core/util/input-error';
import { decodeTextFile, readTextBytes, utfEncodingOf } from '../../system/text-file';

type Reader = NonNullable<ReturnType<typeof readerFor>>;

const SNIFFED_BYTES = 131_072;
export const REMOTE = /^(?:[a-z][a-z\d+.-]+:|[\\/]{2})/i;
const DECLARED_ENCODING =
  /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)|^SET client_encoding = '(\w+)'/m;

/** The reader that claims a file, and the text that it went by. */
export async function recogniseDesign(
  path: string,
): Promise<{ reader: Reader; sample: string } | undefined> {
  const sample = await sampleOf(path);
  const reader = sample === undefined ? undefined : readerFor(withoutFence(sample), basename(path));
  return reader && { reader, sample: sample! };
}

/** How a reader gets at the files that the one at `path` names. */
export function contextOf(path: string, guesses: Diagnostic[] = []): ReadContext {
  const include = async (location: string, from: string): Promise<TextFile | undefined> => {
    // Neither an address nor a network share: the app makes no request that was not asked for.
    if (REMOTE.test(location)) return undefined;
    const file = resolve(dirname(from), location.replaceAll('\\', '/').replaceAll('%20', ' '));
    if (!(await sizeOfFile(file))) return undefined;
    return {
      path: file,
      text: await decode(await readTextBytes(file), basename(file), undefined, guesses),
    };
  };
  // The variable is libxml2's, so the catalogs that xmllint uses serve here too.
  const named = process.env.XML_CATALOG_FILES?.split(/\s+/).filter(Boolean) ?? [];
  const catalogs = named.map((one) =>
    one.startsWith('file:') ? fileURLToPath(one) : resolve(one),
  );
  return { fileName: basename(path), path, include, catalogs };
}

interface ReadOptions {
  encoding?: string;
  /** Where the file was downloaded from. */
  address?: string;
  /** Given when the user asked for downloads. */
  download?(address: string): Promise<Buffer>;
}

/** Nothing where the file turns out to be no design after all. */
export async function readDesignFile(
  reader: Reader,
  path: string,
  { encoding, address, download }: ReadOptions = {},
): Promise<{ project: Project; diagnostics: Diagnostic[] } | undefined> {
  const guesses: Diagnostic[] = [];
  const context = { ...contextOf(path, guesses), path: address ?? path };
  const fetched = new Map<string, TextFile | undefined>();
  if (download) {
    context.fetch = async (wanted) => {
      if (fetched.has(wanted)) return fetched.get(wanted);
      try {
        const text = await decode(await download(wanted), basename(wanted), undefined, guesses);
        fetched.set(wanted, { path: wanted, text });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        guesses.push({
          code: 'not-imported',
          severity: 'warning',
          message: error.message,
          path: '',
        });
        fetched.set(wanted, undefined);
      }
      return fetched.get(wanted);
    };
  }
  // What comes from the web names no files of this computer.
  if (address) context.include = undefined;
  const text = withoutFence(
    await decode(await readTextBytes(path), basename(path), encoding, guesses),
  );
  const design = await reader.read(text, context).catch((error: unknown) => {
    if (!(error instanceof NotADesign)) throw error;
  });
  return design
    ? { project: design.project, diagnostics: [...guesses, ...design.diagnostics] }
    : undefined;
}

/** Absent for a folder, a device or a missing file, which the stores open or explain. */
export async function sizeOfFile(path: string): Promise<number | undefined> {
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

/** As chosen; else Unicode where the bytes are that; else as the file declares or reads best. */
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
      const { guessEncoding, samplesIn, unsureEncoding } = await import('../encoding/guess');
      const guess = guessEncoding({ samples: samplesIn(bytes) });
      encoding = guess.value;
      guesses.push({ ...unsureEncoding(fileName, guess), code: 'encoding-guessed' });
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
