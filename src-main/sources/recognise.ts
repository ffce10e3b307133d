// Tells a format by what a file holds, where its name says nothing or misleads.
/* eslint-disable no-control-regex -- control bytes tell text from other files */
import { basename } from 'node:path';
import type { Source } from '../../src-core/model/project';
import { headOf } from '../pipeline/encoding/utf8-text';
import { openDataFile, readBytes } from '../pipeline/files/data-file';
import { extensionOf } from '../pipeline/files/folder';
import type { FileFormat } from '../pipeline/format';
import { csvFormat } from '../formats/csv';
import { FILE_FORMATS } from '../formats/registry';
import { refuseKnownKind } from './unreadable-kinds';

const JSON_START = /^[\s\x1e]*(?:\[\s*)?\{/;
/** Names that people give to any kind of text. */
const LOOSE_EXTENSIONS = ['csv', 'tsv', 'xls', 'tab', 'sqlite'];
const NOTES =
  /^(?:read_?-?me|lees_?mij|liesmich|licen[cs]e|copying|changelog|changes|notes?|metadata|version)\b/i;

/** In a folder or zip, such a file is data if what it holds says so. */
export function mayHoldData(name: string): boolean {
  const isCandidate = /^(?:txt|json|jsonl|ndjson)$/.test(extensionOf(name));
  return isCandidate && !NOTES.test(basename(name)) && !/\.ftype\.json$/i.test(name);
}

/** `named` is the format that the file's name suggests. */
export async function recognise(
  path: string,
  named: FileFormat | undefined,
  source: Source,
): Promise<FileFormat | undefined> {
  if (named && !LOOSE_EXTENSIONS.includes(extensionOf(path))) return named;
  const file = openDataFile(path, basename(path));
  try {
    const start = readBytes(file, 0, 4096).toString('latin1');
    if (!named) refuseKnownKind(file.name, start);
    const binary = FILE_FORMATS.find(({ signature }) => signature?.test(start));
    const head = binary ? undefined : headOf(file);
    if (head === undefined || /^\s*!table/i.test(head)) return binary ?? named;
    const isJson = /json/.test(extensionOf(path)) || JSON_START.test(head);
    if (isJson) return FILE_FORMATS.findLast(({ jsonSign }) => jsonSign?.test(head)) ?? named;
    const root = /^\s*</.test(head) ? /<(?:[\w.-]+:)?([\w.-]+)[\s>]/.exec(head)?.[1] : undefined;
    const xml = FILE_FORMATS.find(({ xmlRoot }) => xmlRoot?.test(root ?? ''));
    if (xml || named === csvFormat) return xml ?? named;
    const { looksLikeTable } = await import('../formats/csv/layer');
    return looksLikeTable(file, head, source) ? csvFormat : named;
  } finally {
    file.close();
  }
}
