import { isAscii } from 'node:buffer';
import { beforeZero } from '../../../pipeline/encoding/transcoder';
import { FileWindow, type DataFile } from '../../../pipeline/files/data-file';
import type { DbfHeader } from './dbf-header';

/** What has to be known of a whole table before its first row can be read. */
export interface DbfSurvey {
  /** The numbers of the deleted records, ascending. */
  deleted: number[];
  /** Distinct texts with bytes outside ASCII. */
  samples: Buffer[];
}

const DELETED = 0x2a;
const CHUNK_BYTES = 1 << 18;
const MOST_SAMPLED_VALUES = 1000;
const MOST_KEPT = 16;

const surveys = new Map<string, DbfSurvey>();

export function surveyDbf(file: DataFile, header: DbfHeader): DbfSurvey {
  const survey = surveys.get(file.stamp) ?? scanTable(file, header);
  surveys.set(file.stamp, survey);
  if (surveys.size > MOST_KEPT) surveys.delete(surveys.keys().next().value!);
  return survey;
}

function scanTable(file: DataFile, header: DbfHeader): DbfSurvey {
  const { recordCount, recordSize, start } = header;
  const textFields = header.fields.filter(({ letter }) => letter === 'C' || letter === 'V');
  const window = new FileWindow(file, 0);
  const step = Math.ceil(CHUNK_BYTES / recordSize);
  const deleted: number[] = [];
  const samples = new Set<string>();
  let sampled = 0;

  function sample(bytes: Buffer): void {
    const text = beforeZero(bytes).toString('latin1');
    if (!/[\x80-\xff]/.test(text)) return;
    let end = text.length;
    while (text[end - 1] === ' ') end--;
    samples.add(text.slice(0, end));
    sampled++;
  }

  for (const { name } of header.fields) sample(name);
  for (let first = 0; first < recordCount; first += step) {
    const count = Math.min(step, recordCount - first);
    window.load(start + first * recordSize, count * recordSize);
    const { bytes } = window;
    const hasSamples =
      sampled < MOST_SAMPLED_VALUES && !isAscii(bytes.subarray(0, count * recordSize));
    for (let index = 0; index < count; index++) {
      const at = index * recordSize;
      if (bytes[at] === DELETED) {
        deleted.push(first + index);
      } else if (
        hasSamples &&
        sampled < MOST_SAMPLED_VALUES &&
        !isAscii(bytes.subarray(at, at + recordSize))
      ) {
        for (const { offset, width } of textFields) {
          sample(bytes.subarray(at + offset, at + offset + width));
        }
      }
    }
  }
  return { deleted, samples: [...samples].map((text) => Buffer.from(text, 'latin1')) };
}
