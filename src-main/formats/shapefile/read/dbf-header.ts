import { InputError } from '../../../../src-core/util/input-error';
import { formatCount } from '../../../../src-core/util/text';
import { beforeZero } from '../../../pipeline/encoding/transcoder';
import { readBytes, type DataFile } from '../../../pipeline/files/data-file';

export interface DbfField {
  /** Undecoded, because the names are among the clues to the encoding. */
  name: Buffer;
  letter: string;
  /** Where the field starts in a record. */
  offset: number;
  width: number;
  decimals: number;
  /** Visual FoxPro's flags for "no value" and "shorter than the width", as bits of the record. */
  nullBit?: number;
  shortBit?: number;
}

export interface DbfHeader {
  dialect: 'dBASE' | 'dBASE 7' | 'FoxPro';
  fields: DbfField[];
  recordCount: number;
  recordSize: number;
  /** Where the first record starts. */
  start: number;
  languageId: number;
}

const END_OF_FIELDS = 0x0d;
const FOXPRO_VERSIONS = [0x30, 0x31, 0x32, 0xf5];
const NULLABLE = 2;

export function readDbfHeader(file: DataFile): DbfHeader {
  const refusal = (cause: string): InputError =>
    new InputError(`${file.name} is not a dBASE table: ${cause}. Get a new copy of the file.`);
  if (file.size < 32) throw refusal(file.size === 0 ? 'it is empty' : 'it ends inside its header');
  const bytes = readBytes(file, 0, 65_536);
  const start = bytes.readUInt16LE(8);
  const recordSize = bytes.readUInt16LE(10);
  const recordCount = bytes.readUInt32LE(4);
  if (start < 32 || recordSize === 0) throw refusal('its header is damaged');
  if (start > file.size) throw refusal('it ends inside its header');

  const version = bytes[0]!;
  const dialect = FOXPRO_VERSIONS.includes(version)
    ? 'FoxPro'
    : (version & 7) === 4
      ? 'dBASE 7'
      : 'dBASE';
  const fields = fieldsOf(bytes.subarray(0, start), dialect, recordSize);
  if (fields.some(({ letter }) => !/[A-Z0@+]/.test(letter))) throw refusal('its header is damaged');
  if (fields.some(({ offset, width }) => offset + width > recordSize)) {
    throw refusal('its fields are wider than its records');
  }

  const complete = Math.floor((file.size - start) / recordSize);
  if (complete < recordCount) {
    throw new InputError(
      `${file.name} is cut short: it ends in record ${formatCount(complete + 1)} of ` +
        `${formatCount(recordCount)}. Get a complete copy of the file.`,
    );
  }
  const visible = fields.filter(({ letter }) => letter !== '0');
  return { dialect, fields: visible, recordCount, recordSize, start, languageId: bytes[29]! };
}

function fieldsOf(header: Buffer, dialect: DbfHeader['dialect'], recordSize: number): DbfField[] {
  const [first, size, nameSize, widthAt] =
    dialect === 'dBASE 7' ? [68, 48, 32, 33] : [32, 32, 11, 16];
  const entries: Buffer[] = [];
  for (let at = first; at + size <= header.length && header[at] !== END_OF_FIELDS; at += size) {
    entries.push(header.subarray(at, at + size));
  }
  const letterOf = (entry: Buffer): string => String.fromCharCode(entry[nameSize]!).toUpperCase();
  // Clipper keeps the high byte of a text's width where numbers have their decimals.
  const longWidthOf = (entry: Buffer): number =>
    letterOf(entry) === 'C' ? entry.readUInt16LE(widthAt) : entry[widthAt]!;
  const hasLongText = entries.reduce((sum, entry) => sum + longWidthOf(entry), 1) === recordSize;

  let offset = 1;
  const fields = entries.map((entry): DbfField => {
    const width = hasLongText ? longWidthOf(entry) : entry[widthAt]!;
    const name = beforeZero(entry.subarray(0, nameSize));
    offset += width;
    const decimals = entry[widthAt + 1]!;
    return { name, letter: letterOf(entry), offset: offset - width, width, decimals };
  });

  const flags = fields.find(({ letter }) => letter === '0');
  if (flags) {
    let bit = 8 * flags.offset;
    fields.forEach((field, index) => {
      if (field.letter === 'V' || field.letter === 'Q') field.shortBit = bit++;
      if (entries[index]![18]! & NULLABLE) field.nullBit = bit++;
    });
  }
  return fields;
}

export function isBitSet(bytes: Buffer, record: number, bit: number | undefined): boolean {
  return bit !== undefined && ((bytes[record + (bit >> 3)]! >> (bit & 7)) & 1) === 1;
}
