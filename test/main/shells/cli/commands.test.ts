// Runs the built command, as a user would.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { TARGETS } from '../../../../src-core/formats/registry';
import { CADASTRE, projectOf } from '../../../support/export-models';
import { RD_NEW_PRJ, square, writeShapefile } from '../../../support/shapefile';

const CLI = fileURLToPath(new URL('../../../../dist/main/cli.cjs', import.meta.url));
let cwd: string;

const at = (name: string) => join(cwd, name);
const read = (name: string) => readFileSync(at(name), 'utf8');
const save = (name: string, project: object) =>
  writeFileSync(at(name), JSON.stringify(project, null, 2));
const ftstudio = (line: string) =>
  spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd, encoding: 'utf8' });

beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), 'ftstudio-cli-'));
  writeShapefile(at('data/Parcels.shp'), {
    fields: [
      { name: 'ZIP', width: 5 },
      { name: 'BUILT', type: 'D' },
      { name: 'DEED', type: 'N', width: 19 },
    ],
    rows: [
      ['01569', '20240229', '2305843009223239036'],
      ['09000', null, 1],
    ],
    shapes: [square(0, 0), [square(2, 2), square(8, 8)]],
    prj: RD_NEW_PRJ,
    cpg: 'UTF-8',
  });
});
afterEach(() => rmSync(cwd, { recursive: true }));

describe('ftstudio inspect', () => {
  it('prints the profile as JSON', () => {
    const { status, stdout } = ftstudio('inspect data/Parcels.shp --json --rows 1');
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      layers: [
        {
          name: 'Parcels',
          count: 2,
          extent: [0, 0, 9, 9],
          encoding: 'UTF-8',
          geometry: { type: 'MultiPolygon', crs: 'EPSG:28992', z: false, m: false },
          fields: [
            { name: 'ZIP', type: 'text', nulls: 0, distinct: 2, min: '01569', max: '09000' },
            { name: 'BUILT', type: 'date', nulls: 1 },
            { name: 'DEED', max: '2305843009223239036' },
          ],
          sample: [{ ZIP: '01569', BUILT: '2024-02-29', DEED: '2305843009223239036' }],
        },
      ],
      diagnostics: expect.any(Array),
    });
  });

  it('prints a table for people, with overrides applied', () => {
    const { stdout } = ftstudio(
      'inspect data --layer Parcels --crs EPSG:3857 --encoding windows-1252',
    );
    expect(stdout).toMatch(/^Parcels: Shapefile, 2 rows\n/);
    expect(stdout).toMatch(/ZIP +text +0 +2 +01569 +09000/);
    expect(stdout).toContain('EPSG:3857');
    expect(stdout).toContain('windows-1252');
  });

  it('ends quietly when its reader stops listening', async () => {
    const child = spawn(process.execPath, [CLI, 'inspect', 'data', '--json'], { cwd });
    child.stdout.destroy();
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(stderr).not.toContain('EPIPE');
  });
});

describe('ftstudio import', () => {
  it('writes source paths relative to the project, and export keeps them right', () => {
    mkdirSync(at('design'));
    expect(ftstudio('import data/Parcels.shp -o design/town.ftype.json')).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect(JSON.parse(read('design/town.ftype.json'))).toMatchObject({
      name: 'town',
      featureTypes: [{ source: { path: '../data/Parcels.shp' } }],
    });
    ftstudio('export design/town.ftype.json --to json -o copy.json');
    expect(JSON.parse(read('copy.json')).featureTypes[0].source.path).toBe('data/Parcels.shp');
    expect(ftstudio('export copy.json --to postgis').stdout).toContain('CREATE TABLE parcels');
  });

  it('replaces a project only with --force', () => {
    save('town.ftype.json', CADASTRE);
    expect(ftstudio('import data -o town.ftype.json')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--force'),
    });
    expect(JSON.parse(read('town.ftype.json'))).toEqual(CADASTRE);
    expect(ftstudio('import data -o town.ftype.json --force').status).toBe(0);
    expect(read('town.ftype.json')).toContain('Parcels.shp');
  });

  it('writes nothing when one source is unreadable', () => {
    writeFileSync(at('bad.shp'), 'not a shapefile');
    expect(ftstudio('import data bad.shp -o town.ftype.json')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('bad.shp'),
    });
    expect(existsSync(at('town.ftype.json'))).toBe(false);
  });
});

describe('ftstudio export', () => {
  it('keeps results on stdout and notes on stderr', () => {
    const { status, stdout, stderr } = ftstudio('export data/Parcels.shp --to postgis --strict');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^-- Parcels.*zip varchar\(5\).*COMMIT;\n$/s);
    expect(stderr).toMatch(/info: .*lower case/);
    expect(stderr).not.toContain('\r');
  });

  it('keeps names when the command or the project asks', () => {
    expect(ftstudio('export data --to postgis --keep-names').stdout).toContain('"ZIP"');
    save('p.ftype.json', {
      ...projectOf({ name: 'Road', properties: [] }),
      exports: { postgis: { keepNames: true } },
    });
    expect(ftstudio('export p.ftype.json --to postgis').stdout).toContain('"Road"');
  });

  it('fails on a loss only with --strict, and then leaves the output alone', () => {
    save('p.ftype.json', CADASTRE);
    writeFileSync(at('out.xsd'), 'old');
    expect(ftstudio('export p.ftype.json --to xsd --strict -o out.xsd').status).toBe(1);
    expect(read('out.xsd')).toBe('old');
    expect(ftstudio('export p.ftype.json --to xsd --gml 3.2 --type parcel -o out.xsd').status).toBe(
      0,
    );
    expect(read('out.xsd')).toContain('name="parcelType"');
  });

  it('refuses a design with errors, naming the line', () => {
    save('p.ftype.json', projectOf({ name: 'a', extends: 'gone', properties: [] }));
    expect(ftstudio('export p.ftype.json --to postgis')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^p\.ftype\.json:7:\d+: error: .*gone/m),
    });
  });

  it('reads a project saved as UTF-16', () => {
    writeFileSync(at('p.json'), `\ufeff${JSON.stringify(CADASTRE)}`, 'utf16le');
    expect(JSON.parse(ftstudio('export p.json --to json').stdout)).toEqual(CADASTRE);
  });

  it.each([
    ['export p.ftype.json --to json -o', 'p.ftype.json'],
    ['export p.ftype.json --to xsd -o', 'data/Parcels.prj'],
    ['export data --to postgis -o', 'link'],
    ['import data/Parcels.dbf --force -o', 'data/Parcels.shp'],
  ])('never overwrites its input: %s %s', (command, output) => {
    save(
      'p.ftype.json',
      projectOf({ name: 'a', source: { path: 'data/Parcels.shp' }, properties: [] }),
    );
    linkSync(at('data/Parcels.dbf'), at('link'));
    const before = read(output);
    expect(ftstudio(`${command} ${output}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('never overwritten'),
    });
    expect(read(output)).toBe(before);
  });

  it('lists every format in its help', () => {
    const { status, stdout } = ftstudio('export --help');
    expect(status).toBe(0);
    for (const { id, description } of TARGETS)
      expect(stdout).toMatch(new RegExp(`${id} +${description}`));
  });
});

it.each([
  ['exprot data', /neither a file nor a command/],
  ['--port 70000', /whole number/],
  ['inspect', /missing required argument/],
  ['inspect gone.shp', /gone\.shp/],
  ['inspect cut.shp', /cut\.shp/],
  ['inspect data --rows many', /whole number/],
  ['inspect data --layer roads', /roads/],
  ['inspect data --encoding klingon', /klingon/],
  ['export data', /--to/],
  ['export data --to pdf', /json-schema/],
  ['export data --to xsd --gml 4', /3\.2/],
  ['export data --to xsd --type roads', /It has Parcels/],
  ['export data --to xsd -o data', /is a folder/],
  ['export gone.ftype.json --to xsd', /gone\.ftype\.json/],
  ['export half.ftype.json --to xsd', /half\.ftype\.json: Line 1/],
  ['export half.ftype.json --to xsd --crs EPSG:4326', /--crs applies to data/],
])('"ftstudio %s" exits with 2 and a plain message', (line, message) => {
  truncateSync(writeShapefile(at('cut.shp'), { shapes: [square(0, 0)] }), 60);
  writeFileSync(at('half.ftype.json'), '{ "formatVersion": ');
  const { status, stdout, stderr } = ftstudio(line);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});
