// GML from a design that was imported from somebody else's XSD, judged by that XSD.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import type { DataStore } from '../../../src-core/data/store';
import type { Project, Source } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { readDesign } from '../../../src-main/sources/designs';
import { corpusPath } from '../../support/corpus';
import { CONSTRUCTS, schemaOf } from '../../support/xsd-constructs';
import { featuresOf, madeUp, storeOf } from '../../support/original-gml';
import { validateAgainst } from '../../support/xmllint';

const inMemory = vi.hoisted(() => new Map<string, DataStore>());
vi.mock('../../../src-main/sources/open', async (original) => {
  const real = await original<typeof import('../../../src-main/sources/open')>();
  const openLayer = async (source: Source) => {
    const store = inMemory.get(source.path!);
    return store ? { store, typeName: 'rows' } : real.openLayer(source);
  };
  return { ...real, openLayer };
});

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-original-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;

const schemas = ['xsd', 'inspire/schemas', 'data/gml', '../cases/schemas'].flatMap((root) =>
  readdirSync(corpusPath(root), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.xsd'))
    .map((name) => `${root}/${name}`),
);

async function exported(project: Project) {
  const path = join(folder, `${++count}.gml`);
  const job = { project, baseDir: folder, format: 'gml', path, withData: true, protect: [] };
  const { diagnostics } = await exportFiles(job, { progress() {} });
  const faults = diagnostics.filter(
    ({ severity, code }) => severity !== 'info' && code !== 'rule-not-checked',
  );
  return { path, faults: faults.map(({ message }) => message) };
}

function withSources(project: Project, pathOf: (name: string) => string): Project {
  const featureTypes = project.featureTypes.map((type) =>
    type.abstract ? type : { ...type, source: { path: pathOf(type.name) } },
  );
  return { ...project, featureTypes };
}

const withoutTime = (path: string) => readFileSync(path, 'utf8').replace(/timeStamp="[^"]*"/, '');

async function expectRoundTrip(schema: string) {
  const design = (await readDesign({ path: schema }))!.project;
  const types = resolveTypes(design).filter(({ abstract }) => !abstract);
  // A schema of supertypes alone has no documents.
  if (types.length === 0) return expect(design.featureTypes).not.toEqual([]);
  const rows = new Map(types.map((type) => [type.name, [madeUp(type, false), madeUp(type, true)]]));
  const stem = join(folder, `${++count}`);
  for (const type of types) {
    inMemory.set(`${stem}-${type.name}`, storeOf(type, rows.get(type.name)!));
    writeFileSync(`${stem}-${type.name}`, '');
  }
  const first = await exported(withSources(design, (name) => `${stem}-${name}`));
  expect(first.faults).toEqual([]);
  expect.soft(validateAgainst(schema, first.path)).toBe('');

  const again = withSources(design, () => first.path);
  for (const { name } of types) {
    const features = (await featuresOf(again, name, folder)).map(
      ({ gml_id, fid, ...rest }) => rest,
    );
    expect(features).toEqual(rows.get(name));
  }
  const second = await exported(again);
  expect(second.faults).toEqual([]);
  expect(withoutTime(second.path)).toBe(withoutTime(first.path));
}

describe('generated rows are valid by the original XSD, and read back the same', () => {
  it.each(schemas)('%s', (name) => expectRoundTrip(corpusPath(name)), 60_000);

  it.each(Object.entries(CONSTRUCTS))(
    '%s',
    (_, [content, more]) => {
      const path = join(folder, `${++count}.xsd`);
      writeFileSync(path, schemaOf(content, more));
      return expectRoundTrip(path);
    },
    60_000,
  );
});

it('takes an INSPIRE parcel that another program wrote through its design and back', async () => {
  const schema = corpusPath('inspire/schemas/cp/4.0/CadastralParcels.xsd');
  const design = (await readDesign({ path: schema }))!.project;
  const project = withSources(design, () => corpusPath('../cases/schemas/parcel.gml'));
  const { path, faults } = await exported(project);
  expect(faults).toEqual([]);
  expect(validateAgainst(schema, path)).toBe('');
  const text = readFileSync(path, 'utf8').replace(/\n */g, '');
  for (const part of [
    'cp/4.0 https://inspire.ec.europa.eu/schemas/cp/4.0/CadastralParcels.xsd',
    '<cp:CadastralParcel gml:id="P7"><cp:areaValue uom="m2">120</cp:areaValue>',
    '<cp:beginLifespanVersion xsi:nil="true" nilReason="unknown"/>',
    '<gml:posList>52 5 52 5.1 52.1 5.1 52 5</gml:posList>',
    '<cp:inspireId><base:Identifier><base:localId>7</base:localId>',
    'EPSG::4258"><gml:pos>52.01 5.05</gml:pos>',
    '<cp:administrativeUnit xlink:href="urn:x:unit:3"/>',
  ]) {
    expect(text).toContain(part);
  }
}, 60_000);
