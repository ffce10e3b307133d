// Reads a whole table once, to learn its columns and where its rows are.
import type { LayerSchema } from '../../../src-core/data/store';
import type { Property, Source } from '../../../src-core/model/project';
import { counted } from '../../../src-core/util/text';
import type { TextRange } from '../../pipeline/encoding/utf8-text';
import { distinctNames } from '../../pipeline/sources/field-names';
import { RowWarnings, warning, type RowWarning } from '../../pipeline/row-warnings';
import { refuseSparse } from '../../pipeline/sources/surveyed-store';
import { type Markers } from '../../../src-core/values/guess/type-guesser';
import type { DecimalMark } from '../../../src-core/values/guess/numbers';
import {
  markersOf,
  reportMarkers,
  typeColumns,
  type Report,
  type SurveyedColumn,
} from '../../pipeline/sources/column-types';
import { rowSkipper, type SkippedRow } from './data-rows';
import { findFooter, type Footer } from './footer';
import { findHeader, type Header } from './header';
import { isDegreesName, planGeometries, type GeometryPlan, type Prj } from './geometry';
import { lineName, RowScanner, type CsvDialect, type RowPlace } from './rows';
import { ColumnSurvey, type TableColumn } from './column-survey';

export interface TableSurvey {
  schema: LayerSchema;
  count: number;
  dialect: CsvDialect;
  header: Header;
  noValue: Markers;
  columns: TableColumn[];
  geometries: GeometryPlan[];
  /** The position and the line of every ROWS_PER_STOP-th row, in turn. */
  stops: number[];
}

export const ROWS_PER_STOP = 64;
/** Totals and notes are looked for in this last stretch of the file. */
const TAIL_BYTES = 1 << 14;

const SKIPPED: Record<SkippedRow, RowWarning> = {
  blank: { code: 'empty-rows', severity: 'info', text: 'skipped, as there are no values.' },
  comment: { code: 'comment-rows', text: 'skipped, as a comment that starts with #.' },
  header: { code: 'header-repeated', text: 'skipped, as it repeats the column names.' },
};
const SHORT_ROW: RowWarning = {
  code: 'short-rows',
  text: 'there are fewer cells than columns, so the last columns have no value.',
};
const LONG_ROW: RowWarning = {
  code: 'long-rows',
  text:
    'there are more cells than columns, and the rest goes into added columns. ' +
    'Look for a separator in a value without quotes.',
};
const STRAY_QUOTE: RowWarning = {
  code: 'stray-quote',
  text: 'a value goes on after its closing quote, and is read as it stands. Check "quote".',
};

export function surveyTable(
  name: string,
  text: TextRange,
  dialect: CsvDialect,
  source: Source,
  prj?: Prj,
): TableSurvey {
  const header = findHeader(text, dialect, source);
  const noValue = markersOf(source);
  const { surveys, footer, findings, count, stops } = surveyRows(text, dialect, header, source);
  refuseSparse(text.file, count, surveys.length);
  const report: Report = {
    fileName: text.file.name,
    cite: ({ text, line }) => `"${text}" on ${lineName({ dialect }, line)}`,
    guesses: [header.guess, footer.guess],
    diagnostics: [...header.diagnostics, ...footer.diagnostics, ...findings.diagnostics()],
  };
  const columns = typeColumns(namedColumns(header, surveys, report), source, report);
  const geometries = planGeometries(columns, source, report, prj);
  const specs = new Map(geometries.map(({ name, spec }) => [name, spec]));
  reportMarkers(
    columns.filter(({ name }) => !specs.has(name)),
    noValue,
    report,
  );

  const properties = columns.map(({ name, type }): Property => {
    const geometry = specs.get(name);
    return geometry ? { name, type: 'geometry', geometry } : { name, type };
  });
  const [first] = geometries;
  if (first && 'x' in first) {
    // The first geometry is the one on the map.
    const place = properties.findIndex(({ geometry }) => geometry);
    const points: Property = { name: first.name, type: 'geometry', geometry: first.spec };
    properties.splice(place < 0 ? properties.length : place, 0, points);
  }
  const schema = { name, properties, guesses: report.guesses, diagnostics: report.diagnostics };
  return { schema, count, dialect, header, noValue, columns, geometries, stops };
}

function surveyRows(
  text: TextRange,
  dialect: CsvDialect,
  header: Header,
  source: Source,
): {
  surveys: ColumnSurvey[];
  footer: Footer;
  findings: RowWarnings;
  count: number;
  stops: number[];
} {
  const { width, firstRow } = header;
  const noValue = markersOf(source);
  const surveys = Array.from({ length: width }, () => new ColumnSurvey(noValue));
  const findings = new RowWarnings(text.file.name, dialect.isSheet ? 'row' : 'line');
  const footerFrom = (place: RowPlace): Footer =>
    findFooter(new RowScanner(text, dialect), place, header, source);
  const skips = rowSkipper(header);
  const stops: number[] = [];
  let footer = source.footerRows === undefined ? undefined : footerFrom(firstRow);
  let count = 0;

  const row = new RowScanner(text, dialect);
  for (row.seek(firstRow); row.next();) {
    if (text.end - row.position < TAIL_BYTES) footer ??= footerFrom(row);
    if (footer && row.position >= footer.end) break;
    const skipped = skips(row);
    if (skipped) {
      findings.note(SKIPPED[skipped], row.line - 1);
      continue;
    }
    if (count++ % ROWS_PER_STOP === 0) stops.push(row.position, row.line);
    if (row.hasStrayQuote) findings.note(STRAY_QUOTE, row.line - 1);
    if (row.count < width && !dialect.isSheet) findings.note(SHORT_ROW, row.line - 1);
    for (let cell = 0; cell < row.count; cell++) {
      if (row.starts[cell] === row.ends[cell]) continue;
      while (cell >= surveys.length) surveys.push(new ColumnSurvey(noValue));
      const isExtra = cell >= width && cell >= header.names.length;
      if (isExtra && !dialect.isSheet) findings.note(LONG_ROW, row.line - 1);
      if (dialect.isRejects && row.quoted[cell]) surveys[cell]!.addQuoted(row, cell);
      else surveys[cell]!.add(row, cell);
    }
  }
  return { surveys, footer: footer ?? footerFrom(row), findings, count, stops };
}

/** Leaves out columns that have neither a name nor a value. */
function namedColumns(
  { names }: Header,
  surveys: ColumnSurvey[],
  { fileName, diagnostics }: Report,
): (SurveyedColumn & Omit<TableColumn, 'type'>)[] {
  const written = surveys.map((_, cell) => (names[cell] ?? '').replace(/ ?\n\s*/g, ' '));
  const isKept = (cell: number): boolean =>
    written[cell] !== '' || surveys[cell]!.filled + surveys[cell]!.markers.size > 0;
  const given = distinctNames(written, (message, cell) => {
    if (names.length === 0 || !isKept(cell)) return;
    diagnostics.push(warning('field-renamed', `${fileName}: ${message}`));
  });
  const columns = surveys.flatMap((survey, cell) => {
    const name = given[cell]!;
    // A latitude of 46.066 is not forty-six thousand.
    const likelyMarks: DecimalMark[] = isDegreesName(name) ? ['point', 'comma'] : [];
    return isKept(cell) ? { name, cell, survey, likelyMarks } : [];
  });
  const dropped = Math.max(names.length, surveys.length) - columns.length;
  if (dropped > 0) {
    const message = `${fileName}: left out ${counted(dropped, 'column')} without name or values.`;
    diagnostics.push({ code: 'empty-columns', severity: 'info', message, path: '' });
  }
  return columns;
}
