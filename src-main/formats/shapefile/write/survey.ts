// A pass over the rows before writing, for the widths of the fields and the kinds of shape.
import type { GeometryColumn } from '../../../../src-core/geometry/column';
import { fieldSizeOf } from '../../../../src-core/formats/shapefile/fields';
import type { ShapeLayer, ShapeTable } from '../../../../src-core/formats/shapefile/target';
import { isNumeric } from '../../../../src-core/model/value-types';
import { counted } from '../../../../src-core/util/text';
import type { WriteJob } from '../../../pipeline/export/writer';
import { FieldSurvey, type DbfField } from './dbf';
import { kindOfPart } from './shp';

export interface SizedTable {
  table: ShapeTable;
  fields: DbfField[];
  /** Without the files for kinds of shape that no row has. */
  layers: ShapeLayer[];
}

const ROW_NUMBERS: DbfField = { name: 'FID', letter: 'N', width: 10, decimals: 0 };

export async function surveyTable(
  table: ShapeTable,
  job: WriteJob,
  onProgress: (fraction: number) => void,
): Promise<SizedTable> {
  const surveys = new Map(table.fields.map(({ property }) => [property.name, new FieldSurvey()]));
  const mixed = table.layers.filter((layer) => siblingsOf(layer, table).length > 1);
  const properties = [...new Set([...surveys.keys(), ...mixed.map(({ shape }) => shape!.name)])];
  const used = new Set<ShapeLayer>();
  const outgoing = job.outgoingTables.get(table.type.name);
  for await (const { columns, length } of outgoing?.batches({ properties, onProgress }) ?? []) {
    for (const [name, survey] of surveys) survey.add(columns.get(name)!, length);
    for (const layer of mixed) {
      if (hasKind(columns.get(layer.shape!.name) as GeometryColumn, length, layer)) used.add(layer);
    }
  }

  const fields = table.fields.map(({ name, property }): DbfField => {
    const { needs, padded } = surveys.get(property.name)!;
    const size = fieldSizeOf(property, needs);
    const { path } = property;
    const label = `${table.type.name}.${property.name}`;
    if (padded > 0) {
      const message = `A shapefile does not keep empty text or spaces around a text, which changes ${counted(padded, 'value')} of ${label}.`;
      job.report({ code: 'text-padded', severity: 'warning', message, path });
    }
    if (isNumeric(property.type) && !property.list && size.letter === 'C') {
      const message = `${label} is written as text, as most programs would round numbers this long in a shapefile.`;
      job.report({ code: 'long-numbers', severity: 'warning', message, path });
    }
    return { name, property: property.name, ...size };
  });
  const layers = table.layers.filter(
    (layer) => used.has(layer) || !siblingsOf(layer, table).some((other) => used.has(other)),
  );
  return { table, fields: fields.length > 0 ? fields : [ROW_NUMBERS], layers };
}

function siblingsOf({ shape }: ShapeLayer, { layers }: ShapeTable): ShapeLayer[] {
  return layers.filter((layer) => layer.shape === shape);
}

function hasKind(column: GeometryColumn, length: number, { kind }: ShapeLayer): boolean {
  for (let index = 0; index < length; index++) {
    for (let part = column.rowParts[index]!; part < column.rowParts[index + 1]!; part++) {
      if (kindOfPart(column, index, part) === kind) return true;
    }
  }
  return false;
}
