// Copies an .xls, .xlsb or .ods workbook to .xlsx, so that every workbook is read by the same rules.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { read, set_cptable, write } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';
import { messageOf } from '../../../src-core/model/diagnostic';
import type { DataFile } from '../../pipeline/files/data-file';
import { HoldsNoData } from '../../pipeline/format';
import { scratchFolder } from '../../system/scratch';

/** The library holds the whole workbook in memory. */
const MOST_MB = 64;

// Text in a workbook of Excel 95 is in the code page of its author.
set_cptable(codePages);

/** Resolves to the path of the copy. */
export async function convertToXlsx(path: string, file: DataFile): Promise<string> {
  const refusal = (cause: string): HoldsNoData =>
    new HoldsNoData(`${file.name} ${cause}. Save it as .xlsx without a password, or as CSV.`);
  if (file.size > MOST_MB * 2 ** 20) throw refusal(`is over ${MOST_MB} MB`);

  const folder = await scratchFolder(['xlsx', file.stamp], async (staged) => {
    const bytes = await readFile(path);
    let copy: Buffer;
    // The library remarks on number formats, of which only the kind matters here.
    const { error: printError } = console;
    console.error = (): void => undefined;
    try {
      const workbook = read(bytes, { cellNF: true, cellText: false, cellHTML: false });
      copy = write(workbook, { type: 'buffer', bookType: 'xlsx', compression: false });
    } catch (error) {
      const message = messageOf(error);
      throw refusal(/password/i.test(message) ? 'has a password' : `is damaged (${message})`);
    } finally {
      console.error = printError;
    }
    await writeFile(join(staged, file.name), copy);
  });
  return join(folder, file.name);
}
