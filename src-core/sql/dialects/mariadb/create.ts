import type { Dialect } from '../../syntax/dialect';
import { escaped, family, rangeOfType } from '../mysql-family/create';
import { anchored, anySridOf, isShape, PERL_REGEX } from '../../syntax/standard';

export const mariadb: Dialect = {
  ...family,
  id: 'mariadb',
  label: 'MariaDB',
  description: 'SQL that creates the tables in MariaDB 10.11 or later',

  types: { ...family.types, uuid: 'uuid' },
  newUuid: 'uuid()',

  geometryType: ({ type }, srid) =>
    type.toLowerCase() + (srid === undefined ? '' : ` REF_SYSTEM_ID=${srid}`),
  sridOf: anySridOf,

  typeChecks: (value, column) => ({
    type: rangeOfType(value, column),
    // REF_SYSTEM_ID only informs.
    srid: isShape(column) && column.srid ? `ST_SRID(${value}) = ${column.srid}` : undefined,
  }),
  regex: {
    syntax: PERL_REGEX,
    matches: (value, regex) => `${value} REGEXP ${escaped(anchored(regex))}`,
  },

  rules: {
    ...family.rules,
    namesPerTable: true,
    area: (shape, kind) => (kind.endsWith('Polygon') ? `ST_Area(${shape})` : undefined),
    shapeLength: (shape, kind) => (kind.endsWith('LineString') ? `ST_Length(${shape})` : undefined),
    vertices: (shape, kind) => (kind === 'LineString' ? `ST_NumPoints(${shape})` : undefined),
  },
  // Under the usual collation 'a', 'A' and 'a ' would be one key and one code.
  tableOptions:
    'ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin',
};
