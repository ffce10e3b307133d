import { mariadb } from './mariadb/create';
import { mysql } from './mysql/create';
import type { Syntax } from '../migrate/syntax';
import { db2 } from './db2/alter';
import { h2 } from './h2/alter';
import { familySyntax } from './mysql-family/alter';
import { oracle } from './oracle/alter';
import { postgis } from './postgis/alter';
import { singlestore } from './singlestore/alter';
import { spatialite } from './spatialite/alter';
import { sqlserver } from './sqlserver/alter';

export const SYNTAXES: Syntax[] = [
  postgis,
  familySyntax(mysql),
  familySyntax(mariadb),
  spatialite,
  h2,
  db2,
  singlestore,
  sqlserver,
  oracle,
];

export function syntaxOf(dialectId: string): Syntax {
  const syntax = SYNTAXES.find(({ dialect }) => dialect.id === dialectId);
  if (!syntax) throw new Error(`There is no SQL dialect named "${dialectId}".`);
  return syntax;
}
