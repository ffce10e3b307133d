import type { Dialect } from '../../syntax/dialect';
import { escaped, family, rangeOfType } from '../mysql-family/create';
import {
  anchored,
  flatSridOf,
  geometryFrom,
  PERL_REGEX,
  storedType,
  untried,
  UUID_REGEX,
} from '../../syntax/standard';

export const mysql: Dialect = {
  ...family,
  id: 'mysql',
  label: 'MySQL',
  description: 'SQL that creates the tables in MySQL 8.0.17 or later',
  caveat: untried('MySQL 8'),

  newUuid: 'uuid()',

  // Queries use a spatial index only on a column that states an SRID, be it 0.
  geometryType: ({ type }, srid = 0) => `${type.toLowerCase()} SRID ${srid}`,
  // Only 2D systems exist: https://dev.mysql.com/worklog/task/?id=8579
  sridOf: flatSridOf,
  // Left to itself it reads latitude first wherever EPSG says so.
  geometryValue: geometryFrom('ST_', 0, ", 'axis-order=long-lat'"),

  typeChecks: (value, column) => ({
    type: storedType(column) === 'uuid' ? matches(value, UUID_REGEX) : rangeOfType(value, column),
  }),
  regex: { syntax: PERL_REGEX, matches },
  isValidGeometry: (value) => `ST_IsValid(${value}) = 1`,

  // Under the usual collation 'a' and 'A' would be one key and one code.
  tableOptions: 'ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_bin',
};

function matches(value: string, regex: string): string {
  return `REGEXP_LIKE(${value}, ${escaped(anchored(regex))}, 'c')`;
}
