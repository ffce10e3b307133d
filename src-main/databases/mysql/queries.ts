import { mariadb } from '../../../src-core/sql/dialects/mariadb/create';
import { mysql } from '../../../src-core/sql/dialects/mysql/create';
import type { Queries, ShapeSql } from '../store/queries';

const WRITES =
  '^Com_(insert|update|delete|replace|load|truncate|alter|create|drop|rename|commit|xa)';

export function mysqlQueries(isMariaDb: boolean): Queries {
  const exact = isMariaDb ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin';
  const text = (value: string): string => `CAST(${value} AS CHAR CHARACTER SET utf8mb4)`;
  return {
    dialect: isMariaDb ? mariadb : mysql,
    version: `SHOW GLOBAL STATUS WHERE Variable_name REGEXP '${WRITES}'`,

    value(reference, type, { sqlType }) {
      if (/^(?:text|json|uuid)$/.test(type)) return `(${text(reference)} COLLATE ${exact})`;
      // As it is, a float is printed with six digits only.
      if (type === 'float32') return `(${reference} + 0e0)`;
      return /^(?:bit|year)|zerofill$/.test(sqlType) ? `(${reference} + 0)` : reference;
    },
    text,
    natural: (value) => `(${value} COLLATE utf8mb4_unicode_ci)`,
    lowered: (value) => `lower(${value} COLLATE ${exact})`,

    misfit(value, type) {
      if (type === 'boolean') return `${value} NOT IN (0, 1)`;
      if (type === 'time') return `${value} NOT BETWEEN TIME '00:00:00' AND TIME '23:59:59.999999'`;
      if (type !== 'date' && type !== 'datetime') return undefined;
      return `(YEAR(${value}) = 0 OR MONTH(${value}) = 0 OR DAY(${value}) = 0 OR DAY(${value}) > DAY(LAST_DAY(${value})))`;
    },
    digits: (value) => [
      `SUBSTRING_INDEX(ABS(${value}), '.', 1)`,
      `IF(LOCATE('.', ${value}), SUBSTRING_INDEX(${value}, '.', -1), '')`,
    ],
    position(value, type) {
      if (type === 'float32') return `(${text(`CAST(${value} AS FLOAT)`)} + 0e0)`;
      return `(${type === 'date' ? `TO_DAYS(${value})` : value} + 0e0)`;
    },
    shape: (reference) => shapeSql(reference, isMariaDb),
    physicalOrder: () => undefined,
  };
}

function shapeSql(reference: string, isMariaDb: boolean): ShapeSql {
  // Under a geographic SRID, MySQL puts latitude first. Without one it gives what it stores.
  const flat = isMariaDb ? reference : `ST_SRID(${reference}, 0)`;
  // An empty collection, which is nine bytes of WKB, would get a box at 0, 0.
  const box = `IF(LENGTH(ST_AsBinary(${flat})) > 9, ST_Envelope(${flat}), NULL)`;
  // MySQL's box around a point or a level line is that point or line.
  const corner = (ofLine: string, ofRing: number): string => `CASE ST_GeometryType(${box})
    WHEN 'POINT' THEN ${box} WHEN 'LINESTRING' THEN ST_${ofLine}Point(${box})
    WHEN 'POLYGON' THEN ST_PointN(ST_ExteriorRing(${box}), ${ofRing}) END`;
  return {
    wkb: `ST_AsBinary(${flat})`,
    kind: `ST_GeometryType(${reference})`,
    srid: `ST_SRID(${reference})`,
    isFilled: `(${reference} IS NOT NULL)`,
    hasZ: 'FALSE',
    hasM: 'FALSE',
    sides: [corner('Start', 1), corner('End', 3)].flatMap((at) => [`ST_X(${at})`, `ST_Y(${at})`]),
    mayBeInvalid: isMariaDb ? undefined : `NOT ST_IsValid(${flat})`,
    meets([west, south, east, north], srid) {
      const ring = `${west} ${south}, ${east} ${south}, ${east} ${north}, ${west} ${north}, ${west} ${south}`;
      const polygon = `ST_GeomFromText('POLYGON((${ring}))')`;
      // The index needs the column as it is, but a box in degrees may be more than MySQL takes.
      const mayBeDegrees =
        Math.max(-west, east) <= 400 &&
        (east - west > 1 || Math.max(-west, east, 2 * north, -2 * south) >= 180);
      return isMariaDb || mayBeDegrees
        ? `MBRIntersects(${flat}, ${polygon})`
        : `MBRIntersects(${reference}, ST_SRID(${polygon}, ${srid}))`;
    },
  };
}
