// Schemas that someone made by hand, on servers that a test file shares.
import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect } from 'vitest';
import type { PublishOrder } from '../../src-core/api/publishing';
import { addLayers } from '../../src-core/data/infer';
import { emptyProject } from '../../src-core/editing/edits/project';
import { renameItem } from '../../src-core/editing/edits/rename';
import type { Project, Property } from '../../src-core/model/project';
import { diff } from '../../src-main/jobs/compare/diff';
import { planPublish, publish } from '../../src-main/jobs/publish';
import { scan } from '../../src-main/jobs/scan';
import { quietJob } from './layers';
import { startMariaDb, type MariaDb } from './mariadb';
import { startPostgres, type Postgres } from './postgres';

export type ServerKind = 'postgis' | 'mariadb';
export type Edit = (project: Project) => void;

export function handMadeServers() {
  const servers = {} as { postgis: Postgres; mariadb: MariaDb };
  let made = 0;
  beforeAll(async () => {
    [servers.mariadb, servers.postgis] = await Promise.all([startMariaDb(), startPostgres()]);
    servers.postgis.run(`CREATE EXTENSION postgis; CREATE EXTENSION citext; CREATE ROLE reader`);
  }, 120_000);
  afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

  /** A new schema. In MariaDB, `//` ends a statement that has semicolons in it. */
  function schema(kind: ServerKind, sql: string, name = `made${++made}`) {
    const server = servers[kind];
    const isPostgis = kind === 'postgis';
    const run = (script: string) =>
      server.run(
        isPostgis
          ? `SET search_path = ${name}, public;\n${script}`
          : `USE ${name};\n${script.replace(/^.*\/\/$/gm, 'DELIMITER //\n$&\nDELIMITER ;')}`,
      );
    server.run(`CREATE SCHEMA IF NOT EXISTS ${name}`);
    run(sql);
    const address = isPostgis ? `${server.url}?schema=${name}` : server.url.replace(/test$/, name);

    /** Without our own record, and without the name of the schema. */
    const dump = (): string => {
      const text = isPostgis
        ? execFileSync('pg_dump', ['-n', name, '-T', '*.ftstudio_design', server.url])
        : execFileSync('mariadb-dump', [
            ...['--no-defaults', '-h127.0.0.1', `-P${servers.mariadb.port}`, '-uroot'],
            ...['--compact', '--hex-blob', '--skip-extended-insert', '--skip-lock-tables'],
            ...[`--ignore-table=${name}.ftstudio_design`, name],
          ]);
      return text
        .toString()
        .replace(/^(?:--|\\(?:un)?restrict).*\n/gm, '')
        .replaceAll(name, 'here');
    };
    return { ...target(address), run, dump, name };
  }
  return { servers, schema };
}

export function target(address: string) {
  const imported = async (layer?: string) => {
    const sources = [{ connection: address, layer }];
    const { layers, diagnostics } = await scan({ sources, sampleRows: 0 }, quietJob);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    const { project } = addLayers(emptyProject('p'), layers, undefined);
    return JSON.parse(JSON.stringify(project)) as Project;
  };
  const request = (project: Project) => ({ project, baseDir: '/', address, withData: false });
  const plan = (project: Project, order: Partial<PublishOrder> = {}) =>
    planPublish({ ...request(project), ...order }, quietJob);

  /** Resolves to all that the publish said. */
  const send = async (project: Project, order: Partial<PublishOrder> = {}) => {
    const whole = { ...request(project), allowDataLoss: false, ...order };
    const { applied, diagnostics } = await publish(whole, quietJob);
    const said = diagnostics.map(({ severity, message }) => `${severity}: ${message}`);
    return [...applied, ...said].join('\n');
  };

  /** Neither a publish nor a comparison finds anything to do. */
  const expectSettled = async (project: Project) => {
    const { sql, diagnostics } = await plan(project);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(sql).toMatch(/nothing to change/);
    const database = { source: { connection: address } };
    const { comparison } = await diff(database, { project, baseDir: '/' }, undefined, quietJob);
    expect(comparison.types.filter(({ verdict }) => verdict !== 'same')).toEqual([]);
  };

  /** Imports, edits and publishes. A publish that succeeds has to leave nothing to do. */
  const change = async (edit: Edit, order: Partial<PublishOrder> = {}) => {
    const project = await imported();
    edit(project);
    const said = await send(project, order);
    if (!/^error/m.test(said)) expect((await plan(project)).sql, said).toMatch(/nothing to change/);
    return said;
  };
  return { address, imported, plan, send, change, expectSettled };
}

export function typeIn(project: Project, name: string) {
  return project.featureTypes.find((type) => (type.id ?? type.name) === name)!;
}

/** `path` is table.column. A key that is set to undefined is removed. */
export function set(path: string, keys: Partial<Property>): Edit {
  return (project) => {
    const [table, column] = path.split('.');
    const { properties } = typeIn(project, table!);
    const property = properties.find(({ id, name }) => (id ?? name) === column)!;
    Object.assign(property, keys);
    for (const key of Object.keys(keys) as (keyof Property)[]) {
      if (keys[key] === undefined) delete property[key];
    }
  };
}

/** As the app does it, with all that names the property. */
export function rename(path: string, name: string): Edit {
  return (project) => {
    const [table, column] = path.split('.');
    const type = typeIn(project, table!);
    const index = type.properties.findIndex((one) => one.name === column);
    delete type.properties[index]!.targetNames;
    const pointer = `/featureTypes/${project.featureTypes.indexOf(type)}/properties/${index}`;
    // Copies, as the app remembers what it has resolved and later edits change things in place.
    Object.assign(project, structuredClone(renameItem(structuredClone(project), pointer, name)));
  };
}

export function drop(path: string): Edit {
  return (project) => {
    const [table, column] = path.split('.');
    const type = typeIn(project, table!);
    type.properties = type.properties.filter(({ name }) => name !== column);
    type.rules = type.rules?.filter(({ check = '' }) => !check.split(/\W+/).includes(column!));
    type.indexes = type.indexes?.filter(({ properties }) => !properties.includes(column!));
    type.foreignKeys = type.foreignKeys?.filter(({ properties }) => !properties.includes(column!));
  };
}

export function all(...edits: Edit[]): Edit {
  return (project) => edits.forEach((edit) => edit(project));
}
