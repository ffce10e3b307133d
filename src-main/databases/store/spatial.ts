// Lets PostGIS find what breaks a spatial rule, so that the shapes stay on the server.
import { opposite } from '../../../src-core/constraints/rules/condition';
import type { RowReader } from '../../../src-core/data/mapping/reader';
import type { SpatialOutcome, SpatialRuleQuery } from '../../../src-core/data/server';
import { geometryAt } from '../../../src-core/geometry/column';
import { listedFindings, type SpatialFinding } from '../../../src-core/geometry/topology/findings';
import { WkbReader } from '../../../src-core/geometry/wkb-reader';
import { isUsableSql, spatialSql, type ShapeTable } from '../../../src-core/sql/syntax/spatial';
import { candidateSqlOf } from './candidate-rows';
import { ROW, type ServerTable } from './table';

/** Past these, reading the shapes is quicker. Without an index the server compares every pair. */
const MOST_UNINDEXED_ROWS = 2000;
const MOST_MERGED_ROWS = 50_000;
const MOST_FINDINGS = 100_000;
const ID = '(t.tableoid::text || t.ctid::text) COLLATE "C"';

interface Shapes extends ShapeTable {
  system: number;
  isQuick: boolean;
  leftOut: number[];
}

/** Nothing where the server cannot tell, or would be slow to. `otherTable` is in the same database. */
export async function findOnServer(
  table: ServerTable,
  { relation, tolerance, when, reader, other: otherReader }: SpatialRuleQuery,
  otherTable?: ServerTable,
): Promise<SpatialOutcome | undefined> {
  if (!table.session.queries.dialect.runsSpatialRules) return undefined;
  if (relation === 'no-gaps' && (await table.count()) > MOST_MERGED_ROWS) return undefined;
  const picked =
    when && candidateSqlOf(table, { reader, properties: [], condition: opposite(when) });
  if (when && !picked) return undefined;
  const own = await shapesOf(
    table,
    reader,
    relation === 'no-dangles' ? undefined : picked?.condition,
  );
  const other = own && otherTable && (await shapesOf(otherTable, otherReader!));
  if (!own || (otherTable && other?.system !== own.system)) return undefined;
  if (!(other ?? own).isQuick || (relation === 'no-dangles' && !own.isQuick)) return undefined;

  const query = spatialSql({ relation, tolerance, own, when: picked?.condition, other });
  const rows = await table.session.rows(`WITH found AS MATERIALIZED (
      SELECT row_number() OVER () AS n, features, other::text, ST_AsBinary(place) AS wkb
      FROM (${query} LIMIT ${MOST_FINDINGS + 1}) limited)
    SELECT string_agg(own.${ROW}::text, ',' ORDER BY own.${ROW}) AS rows, (array_agg(wkb))[1] AS wkb,
      ${otherTable ? `min(others.${ROW})` : 'NULL'} AS other
    FROM found CROSS JOIN unnest(features) feature JOIN ${numbers(table)} own ON own.id = feature
      ${otherTable ? `LEFT JOIN ${numbers(otherTable)} others ON others.id = other` : ''}
    GROUP BY n ORDER BY min(own.${ROW}), max(own.${ROW}), other, n`);
  if (rows.length > MOST_FINDINGS) return undefined;

  const shapes = new WkbReader();
  for (const { wkb } of rows) shapes.add(wkb as Uint8Array);
  const places = shapes.finish();
  const findings = rows.map((row, index): SpatialFinding => ({
    rows: (row.rows as string).split(',').map(Number),
    ...(row.other !== null && { otherRow: Number(row.other) }),
    place: geometryAt(places, index)!,
  }));
  return {
    findings: listedFindings(findings),
    leftOut: own.leftOut,
    othersLeftOut: other?.leftOut ?? [],
  };
}

function numbers({ from, order }: ServerTable): string {
  return `(SELECT ${ID} AS id, row_number() OVER (ORDER BY ${order}) - 1 AS ${ROW} FROM ${from})`;
}

/** Nothing for a view, a geography, curves, or shapes that the design converts. */
async function shapesOf(
  table: ServerTable,
  reader: RowReader,
  when = 'TRUE',
): Promise<Shapes | undefined> {
  const { live, session } = table;
  const step = reader.steps.get(reader.type.geometry!.name)!;
  if (step.kind !== 'field' || step.formula || !session.queries.physicalOrder(live))
    return undefined;
  const { name, geometry: stored } = step.field;
  const declared = live.columns.find((one) => one.name === name)?.geometry;
  const isConverted = stored?.crs !== (step.property.geometry?.crs ?? stored?.crs);
  if (!declared || declared.isGeography || isConverted) return undefined;

  const [column, system] = [table.reference(name), table.srids.get(name)!];
  const isForeign = `(ST_GeometryType(${column}) ~ 'Curve|Circular|Surface|T[ri]' OR ST_SRID(${column}) <> ${system})`;
  const isUnusable = `NOT ST_IsEmpty(${column}) AND (${isUsableSql(column)}) IS NOT TRUE`;
  const unusable = await session.rows(`SELECT ${ROW}, ${isForeign}::int AS "isForeign"
    FROM ${table.numbered([name], `(${when}) AND (${isForeign} OR ${isUnusable})`)} ORDER BY ${ROW}`);
  if (unusable.some((row) => Number(row.isForeign))) return undefined;
  const isIndexed = live.indexes.some(
    (one) => one.spatial && !one.isSpecial && one.columns[0] === name,
  );
  return {
    from: table.from,
    id: ID,
    column,
    isSound: unusable.length === 0,
    system,
    isQuick: isIndexed || (await table.count()) <= MOST_UNINDEXED_ROWS,
    leftOut: unusable.map((row) => Number(row[ROW])),
  };
}
