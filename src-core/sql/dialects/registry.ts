import type { Syntax } from '../migrate/syntax';
import type { Dialect } from '../syntax/dialect';
import { db2 } from './db2/create';
import { h2 } from './h2/create';
import { mariadb } from './mariadb/create';
import { mysql } from './mysql/create';
import { oracle } from './oracle/create';
import { postgis } from './postgis/create';
import { singlestore } from './singlestore/create';
import { spatialite } from './spatialite/create';
import { sqlserver } from './sqlserver/create';

/** In the order in which they are offered. ALTER syntax is loaded only for a migration. */
const REGISTRY: { dialect: Dialect; alter(): Promise<{ syntax: Syntax }> }[] = [
  { dialect: postgis, alter: () => import('./postgis/alter') },
  { dialect: mysql, alter: () => import('./mysql/alter') },
  { dialect: mariadb, alter: () => import('./mariadb/alter') },
  { dialect: spatialite, alter: () => import('./spatialite/alter') },
  { dialect: h2, alter: () => import('./h2/alter') },
  { dialect: db2, alter: () => import('./db2/alter') },
  { dialect: singlestore, alter: () => import('./singlestore/alter') },
  { dialect: sqlserver, alter: () => import('./sqlserver/alter') },
  { dialect: oracle, alter: () => import('./oracle/alter') },
];

export const DIALECTS = REGISTRY.map(({ dialect }) => dialect);

export async function loadSyntax(dialectId: string): Promise<Syntax> {
  const entry = REGISTRY.find(({ dialect }) => dialect.id === dialectId);
  if (!entry) throw new Error(`There is no SQL dialect named "${dialectId}".`);
  return (await entry.alter()).syntax;
}
