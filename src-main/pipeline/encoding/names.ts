import iconv from 'iconv-lite';
import { InputError } from '../../../src-core/util/input-error';

const MULTI_BYTE = ['Shift_JIS', 'EUC-JP', 'GBK', 'GB18030', 'Big5', 'EUC-KR'];

const ALIASES: [RegExp, string][] = [
  [/^(?:utf8(?:bom|sig)?|65001)$/, 'UTF-8'],
  [/^(?:932|sjis|shiftjis|31j)$/, 'Shift_JIS'],
  [/^(?:euc|eucjp|20932|51932)$/, 'EUC-JP'],
  [/^(?:936|gbk|gb2312|euccn)$/, 'GBK'],
  [/^(?:54936|gb18030)$/, 'GB18030'],
  [/^(?:950|big5)$/, 'Big5'],
  [/^(?:949|euckr|ksc5601|51949)$/, 'EUC-KR'],
  [/^(?:20866|koi8r)$/, 'KOI8-R'],
  [/^(?:21866|koi8u)$/, 'KOI8-U'],
  [/^latin1$/, 'ISO-8859-1'],
  [/^latin2$/, 'ISO-8859-2'],
  [/^(?:latin9|28605)$/, 'ISO-8859-15'],
  [/^(?:(?:iso)?8859|2859)(\d\d?)$/, 'ISO-8859-$1'],
  [/^(125\d|874)$/, 'windows-$1'],
  [/^(\d{3})$/, 'CP$1'],
  [/^(?:10000|macroman|macintosh)$/, 'macintosh'],
  [/^(?:10007|maccyrillic)$/, 'maccyrillic'],
  [/^(?:10029|maccenteuro)$/, 'maccenteuro'],
  [/^(?:10006|macgreek)$/, 'macgreek'],
  [/^tis620$/, 'windows-874'],
  [/^(?:us)?ascii$/, 'ASCII'],
];

/**
 * The usual name for spellings such as "1252", "ANSI 1250", "88591" and "Big-5".
 * Only encodings in which ASCII is itself have one.
 */
export function encodingNamed(spelling: string): string | undefined {
  const key = spelling
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/^(?:ansi|oem|cp|windows|win|ibm|ms|dos)(?=\d)/, '');
  const alias = ALIASES.find(([pattern]) => pattern.test(key));
  const name = alias && key.replace(...alias);
  return name && iconv.encodingExists(name) ? name : undefined;
}

export function normalizeEncoding(spelling: string): string {
  const name = encodingNamed(spelling);
  if (name) return name;
  throw new InputError(
    `"${spelling}" is not an encoding that this data can have. ` +
      'Give a name such as UTF-8, windows-1252 or Shift_JIS.',
  );
}

export function isSingleByte(encoding: string): boolean {
  return encoding !== 'UTF-8' && !MULTI_BYTE.includes(encoding);
}

/** Bytes that mean nothing in the encoding become U+FFFD. */
export function decode(bytes: Uint8Array, encoding: string): string {
  // Files that claim Latin-1 hold Windows' quotes and euro signs where it has control codes.
  return iconv.decode(bytes, encoding === 'ISO-8859-1' ? 'windows-1252' : encoding);
}
