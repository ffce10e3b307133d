// Reads a workbook as a design, if it is a data dictionary.
import { basename } from 'node:path';
import type { DesignReport } from '../../../src-core/data/profile/report';
import { readDictionary } from '../../../src-core/formats/dictionary/read';
import { splitTable, type Grid } from '../../../src-core/formats/dictionary/read-rows';
import * as layout from '../../../src-core/formats/dictionary/sheets';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { readBytes, type FileSet } from '../../pipeline/files/data-file';
import { openZip } from '../../pipeline/sources/zip';
import { copySheet } from './sheet';
import { readSharedParts, readWorkbook, withPart } from './workbook';

/** A larger single sheet is data, and is not read twice to find that out. */
const MOST_TABLE_BYTES = 1 << 20;
const MOST_SHEET_MB = 64;
const KNOWN_SHEETS = layout.SHEETS.map(({ name }) => layout.plainName(name));

/** Absent for any other workbook, which the Excel store opens or explains. */
export async function readDictionaryWorkbook(
  path: string,
  size: number,
): Promise<DesignReport | undefined> {
  const parts = await openZip(path).catch(() => undefined);
  if (!parts) return undefined;
  try {
    const found = await gridsIn(parts, basename(path), size);
    if (!found) return undefined;
    const { project, diagnostics } = readDictionary(found.grids, basename(path));
    const all = [...found.diagnostics, ...diagnostics];
    return { source: { path }, format: layout.DICTIONARY, project, diagnostics: all };
  } finally {
    parts.close();
  }
}

async function gridsIn(
  parts: FileSet,
  fileName: string,
  size: number,
): Promise<{ grids: Grid[]; diagnostics: Diagnostic[] } | undefined> {
  const workbook = await readWorkbook(parts, fileName).catch(() => undefined);
  if (!workbook) return undefined;
  const isKnown = (name: string): boolean => KNOWN_SHEETS.includes(layout.plainName(name));
  const isOneTable = workbook.sheets.size === 1 && size <= MOST_TABLE_BYTES;
  if (!isOneTable && [...workbook.sheets.keys()].filter(isKnown).length < 2) return undefined;

  const shared = await readSharedParts(parts, workbook);
  const diagnostics: Diagnostic[] = [];
  const texts = new Map<string, string>();
  for (const [name, part] of workbook.sheets) {
    texts.set(name, '');
    if (!isOneTable && !isKnown(name)) continue;
    const place = `${fileName}, sheet "${name}"`;
    const { file, diagnostics: found } = await withPart(parts, part, (sheet) =>
      copySheet(sheet, place, shared, workbook.isFrom1904),
    );
    try {
      const length = Math.min(file.size, MOST_SHEET_MB << 20);
      texts.set(name, readBytes(file, 0, length).toString());
      if (length < file.size && isDictionary(texts, isOneTable)) {
        throw new InputError(`${place} holds over ${MOST_SHEET_MB} MB of text. Import a part.`);
      }
    } finally {
      file.close();
    }
    diagnostics.push(...found);
  }
  if (!isDictionary(texts, isOneTable)) return undefined;
  const grids = [...texts].map(([name, text]) => ({ name, rows: splitTable(text, fileName, ',') }));
  return { grids, diagnostics };
}

function isDictionary(texts: Map<string, string>, isOneTable: boolean): boolean {
  const hasHeading = (text: string): boolean =>
    [layout.EXPORTED_NAME, layout.PARENT].some(({ heading }) =>
      layout.plainName(text.slice(0, 8192)).includes(`"${layout.plainName(heading)}"`),
    );
  return [...texts.values()].some(isOneTable ? layout.looksLikeDictionary : hasHeading);
}
