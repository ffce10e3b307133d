// An entry is unpacked into a temporary file that loses its name at once. So the entry's own name
// never reaches the disk, and nothing is left behind, not even by a crash.
// https://pkware.cachefly.net/webdocs/casestudies/APPNOTE.TXT
import { isUtf8 } from 'node:buffer';
import { closeSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl';
import { messageOf } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { formatCount } from '../../../src-core/util/text';
import { plainFileError } from '../../system/file-errors';
import type { DataFile, FileSet } from '../files/data-file';
import { isSystemClutter } from '../files/folder';
import { openNameless } from '../files/scratch';
import { guessEncoding } from '../encoding/guess';
import { decode } from '../encoding/names';

const MB = 2 ** 20;
const MOST_MB = 16_384;
const MOST_RATIO = 500;
const ANY_RATIO_MB = 256;
const MOST_ENTRIES = 100_000;
const MOST_KEPT = 12;
const UNICODE_PATH = 0x7075;

/** Recently unpacked entries by stamp, so that paging through a zipped table unpacks it once. */
const unpacked = new Map<string, { descriptor: number; users: number }>();

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export async function openZip(path: string): Promise<FileSet> {
  let zip: ZipFile | undefined;
  try {
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
    const opened = (zip = await promisify<string, Options, ZipFile>(yauzl.open)(path, options));
    const { size, mtimeMs, ctimeMs } = statSync(path);
    const entries = byName(await entriesOf(opened, path));
    refuseBomb(entries, path, size);
    return {
      names: [...entries.keys()].sort(),
      open(name) {
        const stamp = JSON.stringify([path, size, mtimeMs, ctimeMs, name]);
        return openEntry(opened, entries.get(name)!, `${name} in ${basename(path)}`, stamp);
      },
      close: () => opened.close(),
    };
  } catch (error) {
    zip?.close();
    throw explained(plainFileError(error, 'read', path), basename(path));
  }
}

function explained(error: unknown, name: string): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    `Cannot unpack ${name}: the zip is damaged or incomplete (${messageOf(error)}). Get a new copy.`,
  );
}

function entriesOf(zip: ZipFile, path: string): Promise<Entry[]> {
  if (zip.entryCount > MOST_ENTRIES) {
    throw tooLarge(path, `holds more than ${formatCount(MOST_ENTRIES)} files`);
  }
  return new Promise((resolve, reject) => {
    const entries: Entry[] = [];
    zip.on('error', reject).on('end', () => resolve(entries));
    zip.on('entry', (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
}

/** Names that are not UTF-8 are in the DOS code page of the machine that made the zip. */
function byName(entries: Entry[]): Map<string, Entry> {
  const samples = entries.map(rawNameOf).filter((raw) => !isUtf8(raw));
  const { value: encoding } = guessEncoding({ samples, usual: ['CP850', 'CP852', 'CP866'] });
  const named = new Map<string, Entry>();
  for (const entry of entries) {
    const raw = rawNameOf(entry);
    const name = decode(raw, isUtf8(raw) ? 'UTF-8' : encoding).replaceAll('\\', '/');
    if (!name.endsWith('/') && !isSystemClutter(name)) named.set(name, entry);
  }
  return named;
}

/** Info-ZIP and WinZip add the name in UTF-8, after a version and the checksum of the other. */
function rawNameOf({ extraFields, fileNameRaw }: Entry): Buffer {
  const data = extraFields.find(({ id }) => id === UNICODE_PATH)?.data;
  const isCurrent = data && data.length > 5 && data.readInt32LE(1) === ~updateCrc(-1, fileNameRaw);
  return isCurrent ? data.subarray(5) : fileNameRaw;
}

/** The stated sizes can be trusted: yauzl stops an entry that outgrows its own. */
function refuseBomb(entries: Map<string, Entry>, path: string, zipSize: number): void {
  const total = [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  const limit = Math.min(MOST_MB * MB, Math.max(ANY_RATIO_MB * MB, MOST_RATIO * zipSize));
  if (total <= limit) return;
  const [size, most] = [total, limit].map((bytes) => formatCount(Math.round(bytes / MB)));
  throw tooLarge(path, `unpacks to ${size} MB, and the limit for a zip of its size is ${most} MB`);
}

function tooLarge(path: string, cause: string): InputError {
  return new InputError(`${basename(path)} ${cause}. If you trust it, unpack it yourself.`);
}

async function openEntry(
  zip: ZipFile,
  entry: Entry,
  name: string,
  stamp: string,
): Promise<DataFile> {
  if (!unpacked.has(stamp)) {
    const descriptor = await unpack(zip, entry, name);
    if (unpacked.has(stamp)) closeSync(descriptor);
    else unpacked.set(stamp, { descriptor, users: 0 });
  }
  const file = unpacked.get(stamp)!;
  file.users++;
  function close(): void {
    file.users--;
    for (const [key, { descriptor, users }] of unpacked) {
      if (users === 0 && unpacked.size > MOST_KEPT && unpacked.delete(key)) closeSync(descriptor);
    }
  }
  return { name, size: entry.uncompressedSize, stamp, descriptor: file.descriptor, close };
}

async function unpack(zip: ZipFile, entry: Entry, name: string): Promise<number> {
  if (!entry.canDecodeFileData()) {
    const cause = entry.isEncrypted() ? 'has a password' : 'uses an unusual kind of compression';
    throw new InputError(`${name} ${cause}. Unpack the zip yourself and open what is in it.`);
  }
  let descriptor: number | undefined;
  try {
    descriptor = openNameless();
    let crc = -1;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      crc = updateCrc(crc, chunk as Buffer);
      writeFileSync(descriptor, chunk as Buffer);
    }
    if (~crc >>> 0 !== entry.crc32) throw new Error('its checksum is wrong');
    return descriptor;
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw explained(plainFileError(error, 'write', `${name} to ${tmpdir()}`), name);
  }
}

/** zlib.crc32 needs Node 20.15. */
function updateCrc(start: number, bytes: Buffer): number {
  let crc = start;
  for (let at = 0; at < bytes.length; at++)
    crc = CRC_TABLE[(crc ^ bytes[at]!) & 255]! ^ (crc >>> 8);
  return crc;
}
