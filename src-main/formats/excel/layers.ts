import { basename } from 'node:path';
import type { DataStore } from '../../../src-core/data/store';
import type { Source } from '../../../src-core/model/project';
import { readTable } from '../csv/read';
import { surveyTable, type TableSurvey } from '../csv/survey';
import {
  openDataFile,
  readBytes,
  type DataFile,
  type FileSet,
} from '../../pipeline/files/data-file';
import { Kept } from '../../pipeline/files/kept';
import { openZip } from '../../pipeline/sources/zip';
import { HoldsNoData } from '../../pipeline/format';
import {
  SurveyedStore,
  type LayerOpeners,
  type SurveyedLayer,
} from '../../pipeline/sources/surveyed-store';
import { copySheet, SHEET_DIALECT, type SheetCopy } from './sheet';
import {
  readSharedParts,
  readWorkbook,
  withPart,
  type SharedParts,
  type Workbook,
} from './workbook';
import { notRead } from '../../pipeline/row-warnings';

/** How .xls files and workbooks with a password start. */
const COMPOUND_FILE = 'd0cf11e0';
/** The main parts of .ods and .xlsb. */
const OTHER_KINDS = ['content.xml', 'xl/workbook.bin'];

const workbooks = new Kept<Promise<Workbook>>();
const copies = new Kept<Promise<SheetCopy>>();
const surveys = new Kept<TableSurvey>();

export async function openWorkbook(path: string, source: Source): Promise<DataStore> {
  const file = openDataFile(path, basename(path));
  let start: string;
  try {
    start = readBytes(file, 0, 4).toString('hex');
  } finally {
    file.close();
  }
  if (start !== COMPOUND_FILE && !start.startsWith('504b')) {
    throw new HoldsNoData(
      `${file.name} is no workbook. Open it in Excel and save it as .xlsx or CSV.`,
    );
  }
  let parts = start === COMPOUND_FILE ? undefined : await openZip(path);
  if (!parts || parts.names.some((name) => OTHER_KINDS.includes(name))) {
    parts?.close();
    parts = await openZip(await (await import('./to-xlsx')).convertToXlsx(path, file));
  }
  return openSheets(parts, file, source);
}

async function openSheets(parts: FileSet, file: DataFile, source: Source): Promise<DataStore> {
  const workbook = await workbooks
    .get([file.stamp], () => readWorkbook(parts, file.name))
    .catch((error: unknown) => {
      parts.close();
      throw error;
    });
  let shared: SharedParts | undefined;

  async function openSheet(name: string, part: string): Promise<SurveyedLayer> {
    const copy = await copies.get([file.stamp, name], async () => {
      const known = (shared ??= await readSharedParts(parts, workbook));
      const place = `${file.name}, sheet "${name}"`;
      return withPart(parts, part, (sheet) => copySheet(sheet, place, known, workbook.isFrom1904));
    });
    const text = { file: copy.file, start: 0, end: copy.file.size };
    const table = surveys.get([file.stamp, name, source], () => {
      const survey = surveyTable(name, text, SHEET_DIALECT, source);
      survey.schema.diagnostics.push(...copy.diagnostics, ...notRead(copy.file.name, copy.unread));
      return survey;
    });
    return { ...table, read: (query) => readTable(text, table, query) };
  }

  const openers: LayerOpeners = new Map();
  for (const [name, part] of workbook.sheets) openers.set(name, () => openSheet(name, part));
  return new SurveyedStore(openers, parts.close);
}
