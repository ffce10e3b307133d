import type { GeometrySpec, GeometryType } from '../../model/project';
import { firstPointOf, SHAPE, shapeName, type GeometryColumn } from '../../geometry/column';
import type { DesignedBatch } from '../mapping/reader';
import { Offenders, type RowTest } from './row-test';
import { invalidityAt } from '../../geometry/validity';

export function takesShape(type: GeometryType, shape: number): boolean {
  const name = shapeName(shape);
  return type === 'Geometry' || type === name || type === `Multi${name}`;
}

/**
 * The kind of shape, and heights or measures that the design would drop. Heights that the design
 * asks for are missed only where the source declares none; a measure may always be left open.
 */
export function shapeTest(name: string, spec: GeometrySpec, sourceHasZ: boolean): RowTest {
  const { type, z = false, m = false } = spec;
  const takes = [0, ...Object.values(SHAPE)].map((shape) => takesShape(type, shape));
  return {
    properties: [name],
    rules: ['geometry'],
    settings: [type, z, m, sourceHasZ],
    start() {
      const offenders = new Offenders([name], 'geometry');
      const seen = new Uint8Array(takes.length);
      return {
        add(batch) {
          const column = geometriesOf(batch, name);
          for (let index = 0; index < batch.length; index++) {
            if (column.nulls[index]) continue;
            const shape = column.shapes[index]!;
            const row = batch.rows[index]!;
            seen[shape] = 1;
            if (!takes[shape]) offenders.add(row, shapeName(shape));
            if (!z && hasAxis(column, column.z, index)) offenders.add(row, AXIS_FAULTS.extraZ);
            if (z && !sourceHasZ && !column.z) offenders.add(row, AXIS_FAULTS.missingZ);
            if (!m && hasAxis(column, column.m, index)) offenders.add(row, AXIS_FAULTS.extraM);
          }
        },
        finish() {
          offenders.needs.shapes = Object.values(SHAPE).filter((shape) => seen[shape]);
          return offenders.findings();
        },
      };
    },
  };
}

export const AXIS_FAULTS = { extraZ: 'with Z', missingZ: 'without Z', extraM: 'with M' };

export function validityTest(name: string): RowTest {
  return {
    properties: [name],
    rules: ['valid'],
    settings: 'valid',
    start() {
      const offenders = new Offenders([name], 'valid');
      return {
        add(batch) {
          const column = geometriesOf(batch, name);
          for (let index = 0; index < batch.length; index++) {
            const reason = invalidityAt(column, index);
            if (reason !== undefined) offenders.add(batch.rows[index]!, reason);
          }
        },
        finish: () => offenders.findings(),
      };
    },
  };
}

function geometriesOf(batch: DesignedBatch, name: string): GeometryColumn {
  return batch.properties.get(name)!.column as GeometryColumn;
}

function hasAxis(column: GeometryColumn, axis: Float64Array | undefined, index: number): boolean {
  if (!axis) return false;
  const end = firstPointOf(column, index + 1);
  for (let point = firstPointOf(column, index); point < end; point++) {
    if (!Number.isNaN(axis[point])) return true;
  }
  return false;
}
