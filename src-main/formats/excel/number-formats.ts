// A sheet stores dates, times and codes as numbers. Only the cell's format tells them apart.
import type { DataFile } from '../../pipeline/files/data-file';
import { readXml } from './xml';

/** A number is the count of digits that a code is padded to with zeros. */
export type CellFormat = 'date' | 'datetime' | 'time' | number | undefined;

const DAY = 86_400_000;
const LAST_DAY = 2_958_465;

/** The format of each cell style. */
export function readFormats(styles: DataFile): CellFormat[] {
  const codes = new Map<number, string>();
  const ids: number[] = [];
  let section = '';
  readXml(styles, {
    open(name, { numFmtId, formatCode = '' }) {
      if (/^(?:numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) section = name;
      if (name === 'numFmt' && section === 'numFmts') codes.set(Number(numFmtId), formatCode);
      if (name === 'xf' && section === 'cellXfs') ids.push(Number(numFmtId));
    },
  });
  const formats = new Map([...codes].map(([id, code]) => [id, formatOfCode(code)]));
  return ids.map((id) => (formats.has(id) ? formats.get(id) : builtInFormat(id)));
}

function builtInFormat(id: number): CellFormat {
  if (id === 22) return 'datetime';
  if ((id >= 18 && id <= 21) || [32, 33, 45, 47].includes(id)) return 'time';
  const isDate = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return isDate ? 'date' : undefined;
}

function formatOfCode(whole: string): CellFormat {
  const code = whole.slice(0, 255);
  if (/^0{2,}$/.test(code)) return code.length;
  // A duration such as [h]:mm stays a number of days.
  if (/\[(?:h+|m+|s+)\]/i.test(code)) return undefined;
  const letters = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General|AM\/PM/gi, '');
  const hasTime = /[hs]/i.test(letters);
  if (/[yd]/i.test(letters)) return hasTime ? 'datetime' : 'date';
  return hasTime ? 'time' : /m/i.test(letters) ? 'date' : undefined;
}

/** A stored number as the table reads it. */
export function spellNumber(stored: string, format: CellFormat, isFrom1904: boolean): string {
  const number = Number(stored);
  const plain = /^-?[1-9]\d*$/.test(stored) ? stored : String(number);
  if (typeof format === 'number') return /^\d+$/.test(plain) ? plain.padStart(format, '0') : plain;
  if (format === undefined || !(number >= 0 && number <= LAST_DAY)) return plain;
  // Excel counts a 29 February 1900, which never was.
  const start = isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, number < 60 ? 31 : 30);
  const iso = new Date(start + Math.round(number * DAY)).toISOString();
  const [date = '', time = ''] = iso.replace(/(?:\.000)?Z$/, '').split('T');
  if (format === 'time' && number < 1) return time;
  return format === 'date' && time === '00:00:00' ? date : `${date}T${time}`;
}
