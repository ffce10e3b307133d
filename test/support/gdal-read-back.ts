// Exports a type, and has GDAL compare the file with the rows that went in.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Ajv, { type ErrorObject } from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';
import type { GeometryColumn } from '../../src-core/geometry/column';
import { valueAt } from '../../src-core/data/batch/column';
import { WkbWriter } from '../../src-core/geometry/wkb-writer';
import type { Project } from '../../src-core/model/project';
import { resolveTypes, type ResolvedProperty } from '../../src-core/model/resolve';
import { withOutgoingTables } from '../../src-main/sources/outgoing-tables';
import { writerOf } from '../../src-main/formats/registry';
import { planFor } from './export-models';
import { EXTENSIONS, exportTo, folders, type DataFormat } from './exported';

export const FORMATS = Object.keys(EXTENSIONS) as DataFormat[];
const newFolder = folders();

/** Exports the one type of a project, and says what GDAL should find in the file. */
export async function caseOf(label: string, format: DataFormat, project: Project, baseDir: string) {
  const [type] = resolveTypes(project);
  const path = join(newFolder(), `out.${EXTENSIONS[format]}`);
  const result = await exportTo(format, project, baseDir, { path, keepRejects: true });
  expect(
    result.diagnostics.filter(({ severity }) => severity === 'error'),
    label,
  ).toEqual([]);
  const plan = planFor(format, project);
  const nameOf = (one?: ResolvedProperty) =>
    plan.names.find(({ property }) => property === one?.name)!.targetName;
  const attributes = type!.properties.filter((one) => one.type !== 'geometry');
  const shape = type!.geometry;

  const rows: unknown[][] = [];
  const requests = (await writerOf(format))!.rowsFor!(plan);
  const rejected = await withOutgoingTables(
    { project, baseDir },
    requests,
    { progress() {} },
    async (all) => all.get(type!.name)!.rejections,
  );
  await withOutgoingTables(
    { project, baseDir },
    [{ type: type! }],
    { progress() {} },
    async (all) => {
      const wkb = new WkbWriter();
      for await (const batch of all.get(type!.name)!.batches()) {
        const shapes = shape && (batch.columns.get(shape.name) as GeometryColumn);
        for (let index = 0; index < batch.length; index++) {
          if (rejected.has(batch.rows[index]!)) continue;
          rows.push([
            shapes && !shapes.nulls[index]
              ? Buffer.from(wkb.write(shapes, index)).toString('base64')
              : null,
            ...attributes.map(({ name }) => valueAt(batch.columns.get(name)!, index)),
          ]);
        }
      }
    },
  );
  expect(rows.length, label).toBe(result.rows);
  if (format === 'geojson') expect(schemaFaults(project, path), label).toEqual([]);
  const files = result.files.filter((file) => file.endsWith(EXTENSIONS[format]));
  return {
    label: `${label} as ${format}`,
    format,
    file: files[0]!,
    isSplit: files.length > 1,
    layer: nameOf(),
    crs: shape?.geometry?.crs ?? shape?.geometry?.wkt,
    hasShapes:
      shape !== undefined && !result.diagnostics.some(({ code }) => code === 'rings-unclear'),
    fields: attributes.map((one) => [
      nameOf(one),
      one.list || one.type === 'object' ? 'json' : one.type,
    ]),
    rows,
    result,
  };
}

function schemaFaults(project: Project, path: string) {
  const ajv = addFormats(new Ajv({ strict: false, ownProperties: true }));
  const validate = ajv.compile(JSON.parse(planFor('json-schema', project).write()));
  const { features } = JSON.parse(readFileSync(path, 'utf8'));
  return features
    .flatMap((one: unknown) => (validate(one) ? [] : validate.errors))
    .filter(
      // Ajv leaves this one name out of a schema's properties.
      ({ params }: ErrorObject) => params.additionalProperty !== '__proto__',
    )
    .slice(0, 3);
}

/** Shapefiles that are split by kind of shape have a test of their own. */
export function gdalFaults(cases: { isSplit?: boolean }[]): string[] {
  const list = join(newFolder(), 'cases.json');
  writeFileSync(list, JSON.stringify(cases.filter(({ isSplit }) => !isSplit)));
  const script = fileURLToPath(new URL('./read-back.py', import.meta.url));
  return JSON.parse(execFileSync('/usr/bin/python3', [script, list], { encoding: 'utf8' }));
}
