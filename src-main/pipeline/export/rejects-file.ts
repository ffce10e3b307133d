// Rows that do not fit, as their source has them, in a CSV file that is safe to open in Excel.
import { enclose } from '../../../src-core/util/quote';
import type { Column } from '../../../src-core/data/batch/batch';
import { valueAt } from '../../../src-core/data/batch/column';
import { wktAt } from '../../../src-core/geometry/wkt-writer';
import { NameScope } from '../../../src-core/targets/name-scope';
import { textOf } from '../../../src-core/values/convert';
import type { GeometrySpec } from '../../../src-core/model/project';
import type { RowReader } from '../../../src-core/data/mapping/reader';
import type { OutgoingTables } from '../../sources/outgoing-tables';
import type { OutputFile } from './output-file';
import { guardText, REJECTS_COLUMNS } from '../sources/rejects-text';

interface Field {
  /** Types share a column, except for shapes in different systems. */
  key: string;
  name: string;
  geometry?: GeometrySpec;
  srid?: string;
}

/** Returns the text of a .prj file, where the shapes are in a system that has no code. */
export async function writeRejects(
  file: OutputFile,
  outgoingTables: OutgoingTables,
  onProgress: () => void,
): Promise<string | undefined> {
  const rejecting = [...outgoingTables.values()].filter(({ rejections }) => rejections.count > 0);
  const own = rejecting.map(({ reader }) => fieldsOf(reader));
  const fields = [...new Map(own.flat().map((field) => [field.key, field])).values()];
  const names = fields.map(({ name }) => name);
  const scope = new NameScope(names, Infinity, true);
  const leading = REJECTS_COLUMNS.map((name) => scope.claim(name));
  const headings = names.map((name, at) => (names.indexOf(name) < at ? scope.claim(name) : name));
  // The mark tells Excel that the text is UTF-8.
  file.write(`\ufeff${lineOf([...leading, ...headings].map(textCell))}`);

  for (const [table, { type, reader, rejections }] of rejecting.entries()) {
    const { store, typeName } = reader.layer;
    const keys = new Set(own[table]!.map(({ key }) => key));
    for await (const batch of store.read(typeName, { rows: rejections.rows(), onProgress })) {
      const columns = fields.map(({ key, name }) =>
        keys.has(key) ? batch.columns.get(name) : undefined,
      );
      for (let index = 0; index < batch.length; index++) {
        const row = batch.rows[index]!;
        const reasons = textCell(rejections.reasonsFor(row).join('; '));
        const cells = columns.map((column, at) => cellAt(column, index, fields[at]!));
        file.write(lineOf([textCell(type.name), String(row + 1), reasons, ...cells]));
      }
    }
  }
  const uncoded = new Set(
    fields.flatMap(({ geometry, srid }) => (geometry && !srid ? [geometry.wkt] : [])),
  );
  return uncoded.size === 1 ? [...uncoded][0] : undefined;
}

function fieldsOf({ layer, steps }: RowReader): Field[] {
  return layer.schema.properties.map((field) => {
    const step = [...steps.values()].find((one) => one.kind === 'field' && one.field === field);
    const isStated = field.geometry?.crs ?? field.geometry?.wkt;
    const geometry = field.geometry && (isStated ? field.geometry : step?.property.geometry);
    const srid = /^(?:EPSG|ESRI):(\d+)$/.exec(geometry?.crs ?? '')?.[1];
    return {
      key: JSON.stringify([field.name, srid ?? geometry?.wkt]),
      name: field.name,
      geometry,
      srid,
    };
  });
}

function cellAt(column: Column | undefined, index: number, { srid }: Field): string {
  if (!column || column.nulls[index]) return '';
  if (column.kind === 'geometry')
    return enclose((srid ? `SRID=${srid};` : '') + wktAt(column, index), '"');
  const text = textOf(valueAt(column, index));
  return ['text', 'json', 'binary'].includes(column.type) ? textCell(text) : text;
}

function textCell(text: string): string {
  return enclose(guardText(text), '"');
}

function lineOf(cells: string[]): string {
  return `${cells.join(',')}\r\n`;
}
