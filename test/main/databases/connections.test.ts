import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { applyChanges } from '../../../src-core/model/change';
import { checkDesign } from '../../../src-core/editing/checks';
import { absoluteSource, rebaseSources, sourceFrom } from '../../../src-core/model/sources';
import { endpointOf, tlsOf } from '../../../src-main/databases/connection/endpoint';
import { connectionError } from '../../../src-main/databases/connection/errors';
import { POSTGRES_ERRORS } from '../../../src-main/databases/postgis/errors';
import { Keychain } from '../../../src-main/databases/connection/keychain';
import { postgresExpressionOf } from '../../../src-main/databases/mysql/syntax';
import {
  adoptPasswords,
  passwordFor,
  withoutPassword,
} from '../../../src-main/databases/connection/passwords';
import { folderForTest } from '../../support/workspace';

const URL = 'mysql://ann@db.example/gis';
const connections = [
  { name: 'live', url: URL },
  { name: 'file', path: 'data/a.gpkg' },
];
const projectWith = (connection: string, list: object[] = connections) =>
  ({
    formatVersion: 1,
    name: 'p',
    connections: list,
    featureTypes: [{ name: 'town', source: { connection }, properties: [{ name: 'name' }] }],
  }) as never;

afterEach(() => adoptPasswords([]));

test('a source names a connection, and an import stores that name', () => {
  const resolved = (connection: string) =>
    absoluteSource({ connection, layer: 'a' }, '/p', connections);
  expect(resolved('live')).toEqual({ connection: URL, layer: 'a' });
  expect(resolved('file')).toEqual({ path: '/p/data/a.gpkg', layer: 'a' });
  expect(resolved('mysql://ann:pw@db.example/gis').connection).toBe(URL);
  expect(sourceFrom({ connection: URL }, '/p', connections)).toEqual({ connection: 'live' });
  expect(rebaseSources(projectWith('live'), '/p', '/p/data').connections![1]!.path).toBe('a.gpkg');
});

test.each([
  ['password-in-project', projectWith('mysql://ann:pw@db.example/gis')],
  ['password-in-project', projectWith('live', [{ name: 'live', url: `${URL}?password=pw` }])],
  ['unknown-connection', projectWith('lvie')],
  ['duplicate-name', projectWith('live', [connections[0]!, connections[0]!])],
])('%s is found and can be fixed', (code, project) => {
  const found = checkDesign(project);
  expect(found.map((one) => one.code)).toEqual([code]);
  expect(JSON.stringify(found)).not.toContain('pw');
  expect(checkDesign(applyChanges(project, found[0]!.fixes![0]!.changes))).toEqual([]);
});

test.each([
  ['db.example/gis', true],
  ['127.0.0.1.example/gis', true],
  ['db.example/gis?sslmode=prefer', true],
  ['db.example/gis?sslmode=require', false],
  ['db.example/gis?sslmode=disable', undefined],
  ['localhost/gis', undefined],
  ['[::1]/gis', undefined],
  ['%2Frun%2Fdb/gis', undefined],
])('whether the certificate of %s is verified: %s', (rest, isVerified) => {
  const tls = tlsOf(endpointOf(`mysql://ann@${rest}`));
  expect([tls?.rejectUnauthorized, tls?.checksName]).toEqual([isVerified, isVerified]);
});

test('an unknown host is told plainly', () => {
  const error = Object.assign(new Error('getaddrinfo'), { code: 'ENOTFOUND' });
  expect(connectionError(error, endpointOf(URL), POSTGRES_ERRORS).message).toMatch(
    /^The host db.example was not/,
  );
});

test.each(['se/cret', '12/cret', 'se#cret', '12#cret', '12?cret'])(
  'a password that was not escaped, %s, is not repeated',
  (password) => {
    expect(() => withoutPassword(`mysql://ann:${password}@db.example/gis`)).toThrow(
      /^(?!.*cret)That is not/,
    );
  },
);

test('a password goes only to its own user and server', () => {
  expect(withoutPassword('mysql://ann:p%40w@db.example/gis')).toBe(URL);
  expect(passwordFor('mysql://ann@DB.example:3306/other')).toBe('p@w');
  withoutPassword('https://ann:web@db.example/geoserver');
  expect(passwordFor('https://ann@db.example/geoserver/')).toBe('web');
  const others = [
    'mysql://bob@db.example/gis',
    'mysql://ann@db.example:1/gis',
    'http://ann@db.example',
  ];
  expect(others.map(passwordFor)).toEqual([undefined, undefined, undefined]);
});

test('a remembered password is kept encrypted until it is forgotten', async () => {
  const path = join(folderForTest(), 'passwords.json');
  const flip = (bytes: Buffer) => Buffer.from(bytes.map((byte) => byte ^ 0x55));
  const cipher = {
    isAvailable: () => true,
    encrypt: (text: string) => flip(Buffer.from(text)),
    decrypt: (bytes: Buffer) => flip(bytes).toString(),
  };
  const afterRestart = async () => {
    adoptPasswords([]);
    await new Keychain(path, cipher).restore();
    return passwordFor(URL);
  };
  await new Keychain(path, cipher).set(URL, 'hunter2', true);
  expect(readFileSync(path, 'utf8')).not.toMatch(/hunter2|aHVudGVyMg/);
  expect(await afterRestart()).toBe('hunter2');
  await new Keychain(path, cipher).forget(URL);
  expect(await afterRestart()).toBeUndefined();
  await expect(new Keychain(path).set(URL, 'hunter2', true)).rejects.toThrow(/no keychain/);
  expect(await afterRestart()).toBeUndefined();
});

test('a condition of MySQL is said as PostgreSQL would', () => {
  const condition = "regexp_like(`a``\"`,_utf8mb4'^\\\\d\\'`$',_utf8mb4'c')";
  expect(postgresExpressionOf(condition)).toBe(`"a\`""" ~ '^\\d''\`$'`);
});
