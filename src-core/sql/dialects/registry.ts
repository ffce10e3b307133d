import { db2 } from './db2/create';
import type { Dialect } from '../syntax/dialect';
import { h2 } from './h2/create';
import { mariadb } from './mariadb/create';
import { mysql } from './mysql/create';
import { oracle } from './oracle/create';
import { postgis } from './postgis/create';
import { singlestore } from './singlestore/create';
import { spatialite } from './spatialite/create';
import { sqlserver } from './sqlserver/create';

export const DIALECTS: Dialect[] = [
  postgis,
  mysql,
  mariadb,
  spatialite,
  h2,
  db2,
  singlestore,
  sqlserver,
  oracle,
];
