// The parts of an .xlsx file that all its sheets share.
import { posix } from 'node:path';
import { InputError } from '../../../src-core/util/input-error';
import type { DataFile, FileSet } from '../../pipeline/files/data-file';
import { readFormats, type CellFormat } from './number-formats';
import { damaged, readXml, RichText, type Attributes } from './xml';

export interface Workbook {
  /** The part of each sheet that has a value, by the sheet's name. */
  sheets: Map<string, string>;
  isFrom1904: boolean;
  stringsPart?: string;
  stylesPart?: string;
}

export interface SharedParts {
  strings: string[];
  formats: CellFormat[];
}

const MOST_STRINGS_MB = 1024;

export async function withPart<Result>(
  parts: FileSet,
  name: string,
  read: (file: DataFile) => Result,
): Promise<Result> {
  const file = await parts.open(name);
  try {
    return read(file);
  } finally {
    file.close();
  }
}

export async function readWorkbook(parts: FileSet, fileName: string): Promise<Workbook> {
  const main = (await linksOf(parts, '')).find(({ type }) => type === 'officeDocument')?.part;
  if (!main?.endsWith('.xml')) {
    throw new InputError(`${fileName} is not an Excel workbook. Save it as .xlsx or as CSV.`);
  }
  const links = await linksOf(parts, main);
  const partOf = (wanted: string): string | undefined =>
    links.find(({ type }) => type === wanted)?.part;
  const elements = await elementsOf(parts, main, /^(?:sheet|workbookPr)$/);
  const sheets = new Map<string, string>();
  for (const { name, ...attributes } of elements) {
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    if (name === undefined || id === undefined) continue;
    const link = links.find((one) => one.id === id);
    if (link && link.type !== 'worksheet') continue;
    if (!link?.part) throw damaged({ name: fileName }, `the sheet "${name}" is missing`);
    if (await withPart(parts, link.part, hasValue)) sheets.set(name, link.part);
  }
  if (sheets.size === 0) throw new InputError(`${fileName} has no sheet with values.`);
  const isFrom1904 = elements.some(({ date1904 }) => date1904 === '1' || date1904 === 'true');
  return { sheets, isFrom1904, stringsPart: partOf('sharedStrings'), stylesPart: partOf('styles') };
}

export async function readSharedParts(parts: FileSet, workbook: Workbook): Promise<SharedParts> {
  const { stringsPart, stylesPart } = workbook;
  return {
    strings: stringsPart ? await withPart(parts, stringsPart, readStrings) : [],
    formats: stylesPart ? await withPart(parts, stylesPart, readFormats) : [],
  };
}

async function elementsOf(parts: FileSet, part: string, wanted: RegExp): Promise<Attributes[]> {
  const found: Attributes[] = [];
  const open = (name: string, attributes: Attributes): void => {
    if (wanted.test(name)) found.push(attributes);
  };
  await withPart(parts, part, (file) => readXml(file, { open }));
  return found;
}

/** A link has no part where it leads outside the file. */
async function linksOf(
  parts: FileSet,
  owner: string,
): Promise<{ id?: string; type: string; part?: string }[]> {
  const byName = new Map(parts.names.map((name) => [name.toLowerCase(), name]));
  const { dir, base } = posix.parse(owner);
  const list = byName.get(posix.join(dir, '_rels', `${base}.rels`).toLowerCase());
  const links = list ? await elementsOf(parts, list, /^Relationship$/) : [];
  return links.map(({ Id: id, Type = '', Target = '' }) => {
    const path = posix.resolve('/', dir, Target).slice(1);
    return { id, type: posix.basename(Type), part: byName.get(path.toLowerCase()) };
  });
}

function hasValue(sheet: DataFile): boolean {
  let found = false;
  readXml(sheet, {
    open: (name) => void (found ||= name === 'v' || name === 'is'),
    isDone: () => found,
  });
  return found;
}

function readStrings(file: DataFile): string[] {
  if (file.size > MOST_STRINGS_MB * 2 ** 20) {
    throw new InputError(`${file.name} holds more than 1 GB of text. Save the sheet as CSV.`);
  }
  const strings: string[] = [];
  const text = new RichText();
  readXml(file, {
    open: (name) => text.open(name),
    text: (piece) => text.add(piece),
    close: (name) => (name === 'si' ? strings.push(text.take()) : text.close(name)),
  });
  return strings;
}
