import type { EncodingClues } from '../../../pipeline/encoding/guess';
import { encodingNamed } from '../../../pipeline/encoding/names';

/** The language driver ids, byte 29 of a DBF, that stand for each code page. */
const LANGUAGE_IDS: Record<number, number[]> = {
  437: [1, 9, 11, 13, 15, 17, 21, 24, 25, 27],
  737: [106, 134],
  850: [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55],
  852: [31, 34, 35, 64, 100, 135],
  857: [107, 136],
  860: [36],
  861: [103],
  863: [28, 108],
  865: [8, 23, 102],
  866: [38, 101],
  874: [80, 124],
  932: [19, 123],
  936: [77, 122],
  949: [78, 121],
  950: [79, 120],
  1250: [200],
  1251: [201],
  1252: [3, 87, 88, 89],
  1253: [203],
  1254: [202],
  1255: [125],
  1256: [126],
  1257: [204],
  10000: [4],
  10006: [152],
  10007: [150],
  10029: [151],
};

/** "Whatever this computer uses", which many programs write for any text. */
const SYSTEM_DEFAULT = 87;

export function encodingOfLanguage(id: number, fileName: string): EncodingClues['declared'] {
  const [page = ''] = Object.entries(LANGUAGE_IDS).find(([, ids]) => ids.includes(id)) ?? [];
  const encoding = encodingNamed(page);
  if (!encoding) return undefined;
  return { encoding, origin: `The header of ${fileName}`, isHabit: id === SYSTEM_DEFAULT };
}
