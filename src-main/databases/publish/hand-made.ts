// What a live column has beyond its design. MySQL restates a whole column to change any part of it.
import type { SqlColumn } from '../../../src-core/sql/plan/plan';
import type { HandMadeColumn } from '../../../src-core/sql/migrate/migration';
import type { LiveColumn, LiveTable } from '../catalog';

/** The server's spellings of what a plan makes. */
const ALIASES: [RegExp, string][] = [
  [/^(?:.*\.)(?=geometry)/, ''],
  [/^character varying/, 'varchar'],
  [/^timestamp with time zone/, 'timestamptz'],
  [/^time without time zone/, 'time'],
  [/^geometry\(Geometry\)/, 'geometry'],
  [/^tinyint\(1\)$/, 'boolean'],
  [/^((?:small|big)?int)\(\d+\)$/, '$1'],
  [/ /g, ''],
];

export function hasPlannedType({ sqlType }: LiveColumn, planned: SqlColumn): boolean {
  const spelled = (type: string): string =>
    ALIASES.reduce((text, [pattern, usual]) => text.replace(pattern, usual), type);
  return spelled(sqlType) === spelled(planned.sqlType);
}

export function realPartsOf(
  real: LiveColumn,
  planned: SqlColumn,
  table: LiveTable,
): HandMadeColumn['real'] {
  const isPostgis = table.dialect === 'postgis';
  // MariaDB shows neither in the type of the column.
  const isHidden = !isPostgis && (real.geometry !== undefined || planned.sqlType === 'json');
  if (isHidden) return undefined;
  const type = hasPlannedType(real, planned) ? undefined : real.sqlType;
  if (isPostgis) return { type, clauses: [], checks: [] };

  const { computed, collation, extra = '' } = real;
  const kept = /STORED|PERSISTENT/.test(extra) ? 'STORED' : 'VIRTUAL';
  const clauses = [
    computed && `GENERATED ALWAYS AS (${computed}) ${kept}`,
    real.default !== undefined && planned.default === undefined && `DEFAULT (${real.default})`,
    /on update \S+/i.exec(extra)?.[0].replace(/,$/, ''),
    /INVISIBLE/.exec(extra)?.[0],
  ];
  return {
    type,
    collation: collation === table.collation ? undefined : collation,
    clauses: clauses.filter((clause) => typeof clause === 'string'),
    checks: table.checks
      .filter(({ isOnColumn, name }) => isOnColumn && name === real.name)
      .map(({ condition }) => condition),
  };
}
