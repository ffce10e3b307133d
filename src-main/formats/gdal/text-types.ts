// XML has only text. Where no schema gives a field's type, it is guessed as for a CSV column.
import { valueAt } from '../../../src-core/data/batch/column';
import type { Source } from '../../../src-core/model/project';
import { formatCount } from '../../../src-core/util/text';
import { readSpelled, TypeGuesser } from '../../../src-core/values/guess/type-guesser';
import { Kept } from '../../pipeline/files/kept';
import {
  markersOf,
  reportMarkers,
  typeColumns,
  type Report,
  type SurveyedColumn,
  type TypedColumn,
} from '../../pipeline/sources/column-types';
import type { SqliteFile } from '../../pipeline/sqlite';
import { readTable, type StoredTable } from '../geopackage/read/read';

/** Tables are described again for every job, and their copies never change. */
const known = new Kept<{ columns: TypedColumn[]; report: Report }>();

/** `stamp` names the copy that the table is in. */
export function typeByValues(
  db: SqliteFile,
  table: StoredTable,
  names: string[],
  source: Source,
  stamp: string,
): void {
  if (names.length === 0) return;
  const { schema } = table;
  const key = [stamp, table.sqlName, names, source];
  const { columns, report } = known.get(key, () => guessTypes(db, table, names, source));
  schema.guesses.push(...report.guesses);
  schema.diagnostics.push(...report.diagnostics);
  const noValue = markersOf(source);
  table.parsers = new Map();
  for (const column of columns) {
    const property = schema.properties.find(({ name }) => name === column.name)!;
    property.type = column.type;
    // The longest value so far is no rule.
    delete property.length;
    if (column.type === 'text' && !noValue.areChosen) continue;
    table.parsers.set(column.name, (text) =>
      noValue.texts.has(text.trim()) ? null : readSpelled(text.trim(), column),
    );
  }
}

function guessTypes(
  db: SqliteFile,
  table: StoredTable,
  names: string[],
  source: Source,
): { columns: TypedColumn[]; report: Report } {
  const noValue = markersOf(source);
  const surveyed = names.map((name): SurveyedColumn => {
    // XML Schema spells 1.234 with a decimal point.
    return { name, survey: new TypeGuesser(noValue), likelyMarks: ['point'] };
  });
  for (const { columns, rows } of readTable(db, table, { columns: names })) {
    for (const { name, survey } of surveyed) {
      const column = columns.get(name)!;
      rows.forEach((row, index) => {
        if (!column.nulls[index]) survey.addText(String(valueAt(column, index)).trim(), row + 1);
      });
    }
  }
  const report: Report = {
    fileName: `${db.name}, ${table.schema.name}`,
    cite: ({ text, line }) => `"${text}" in record ${formatCount(line)}`,
    guesses: [],
    diagnostics: [],
  };
  const columns = typeColumns(surveyed, source, report);
  // Only what is in doubt, or was chosen, is worth asking about.
  report.guesses = report.guesses.filter(({ sure, option }) => !sure || option in source);
  if (columns.some(({ survey }) => survey.markers.size > 0))
    reportMarkers(columns, noValue, report);
  return { columns, report };
}
