// Rows that do not fit, as their source has them, in a CSV file that is safe to open in Excel.
import { enclose } from '../../../src-core/util/quote';
import type { Column } from '../../../src-core/data/batch/batch';
import { valueAt } from '../../../src-core/data/batch/column';
import { wktAt } from '../../../src-core/geometry/wkt-writer';
import { guard } from '../../../src-core/formats/dictionary/cells';
import { NameScope } from '../../../src-core/targets/name-scope';
import { textOf } from '../../../src-core/values/convert';
import type { OutgoingTables } from './outgoing-tables';
import type { OutputFile } from './output-file';

export async function writeRejects(
  file: OutputFile,
  outgoingTables: OutgoingTables,
  onProgress: () => void,
): Promise<void> {
  const rejecting = [...outgoingTables.values()].filter(({ rejections }) => rejections.count > 0);
  const fields = [
    ...new Set(
      rejecting.flatMap(({ reader }) => reader.layer.schema.properties.map(({ name }) => name)),
    ),
  ];
  const scope = new NameScope(fields, Infinity, true);
  const leading = ['feature_type', 'row', 'reasons'].map((name) => scope.claim(name));
  // The mark tells Excel that the text is UTF-8.
  file.write(`\ufeff${lineOf([...leading, ...fields].map(textCell))}`);

  for (const { type, reader, rejections } of rejecting) {
    const { store, typeName } = reader.layer;
    for await (const batch of store.read(typeName, { rows: rejections.rows(), onProgress })) {
      const columns = fields.map((name) => batch.columns.get(name));
      for (let index = 0; index < batch.length; index++) {
        const row = batch.rows[index]!;
        const reasons = textCell(rejections.reasonsFor(row).join('; '));
        const cells = columns.map((column) => cellAt(column, index));
        file.write(lineOf([textCell(type.name), String(row + 1), reasons, ...cells]));
      }
    }
  }
}

function cellAt(column: Column | undefined, index: number): string {
  if (!column || column.nulls[index]) return '';
  if (column.kind === 'geometry') return textCell(wktAt(column, index));
  const text = textOf(valueAt(column, index));
  return ['text', 'json', 'binary'].includes(column.type) ? textCell(text) : text;
}

function textCell(text: string): string {
  // Excel skips leading white space, and may split a line at a lone carriage return.
  const safe = guard(text).replace(/(?<=^|\r)(?=\s*[=+\-@])/g, "'");
  return enclose(safe, '"');
}

function lineOf(cells: string[]): string {
  return `${cells.join(',')}\r\n`;
}
