import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { renameItem } from '../../../src-core/editing/edits/rename';
import type { Project, Property } from '../../../src-core/model/project';
import { findType } from '../../../src-core/model/resolve';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { readDesign } from '../../../src-main/sources/designs';
import { imported } from '../../support/imported';
import { featuresOf } from '../../support/original-gml';
import { element, MANY, nested, schemaOf, sequence } from '../../support/xsd-constructs';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-binding-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;

function file(name: string, text: string | Buffer): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

async function designOf(content: string, path: string): Promise<Project> {
  const { project } = (await readDesign({ path: file(`${++count}.xsd`, schemaOf(content)) }))!;
  return { ...project, featureTypes: [{ ...project.featureTypes[0]!, source: { path } }] };
}

function rows(...all: object[]): string {
  const geometry = { type: 'Point', coordinates: [5, 52] };
  const features = all.map((properties) => ({ type: 'Feature', properties, geometry }));
  return file(`${++count}.geojson`, JSON.stringify({ type: 'FeatureCollection', features }));
}

function documentOf(...trees: string[]): string {
  const members = trees.map(
    (tree, at) => `<w:member><Tree g:id="t${at}">${tree}</Tree></w:member>`,
  );
  return `<w:FeatureCollection xmlns:w="http://www.opengis.net/wfs/2.0" xmlns="urn:trees" xmlns:g="http://www.opengis.net/gml/3.2"
  xmlns:l="http://www.w3.org/1999/xlink">\n${members.join('\n')}</w:FeatureCollection>`;
}

async function read(content: string, ...trees: string[]) {
  const project = await designOf(content, file(`${++count}.gml`, documentOf(...trees)));
  return featuresOf(project, 'Tree', folder);
}

async function exported(project: Project) {
  const path = join(folder, `out${++count}.gml`);
  const job = {
    project,
    baseDir: folder,
    format: 'gml',
    path,
    withData: true,
    keepRejects: true,
    protect: [],
  };
  const result = await exportFiles(job, { progress() {} });
  const told = result.diagnostics.filter(
    ({ severity, code }) => severity !== 'info' && code !== 'missing-field',
  );
  const text = readFileSync(path, 'utf8').replace(/\n */g, '');
  return { ...result, text, told: told.map(({ message }) => message).join('\n') };
}

function edited(project: Project, change: (properties: Property[]) => Property[]): Project {
  const [type] = project.featureTypes;
  return { ...project, featureTypes: [{ ...type!, properties: change(type!.properties) }] };
}

describe('GML in the XSD that a design came from', () => {
  const TREE = sequence(
    element('girth', 'unsignedByte'),
    element('height', 'gml:LengthType'),
    element('planted', 'date', 'nillable="true"'),
    nested('place', sequence(element('shape', 'gml:PointPropertyType')), MANY),
  );

  it('is filled from a flat file, keeps its names through a rename, and points to the XSD', async () => {
    const design = await designOf(TREE, rows({ girth: 7, height: 12.5, height_uom: 'ft' }));
    expect(findType(design, 'Tree')!.properties[2]).toMatchObject({
      minOccurs: 1,
      nillable: true,
      required: false,
    });
    const { text, told } = await exported(
      renameItem(design, '/featureTypes/0/properties/0', 'omtrek'),
    );
    expect(told).toBe('');
    expect(text).toMatch(/schemaLocation="urn:trees \d+\.xsd .*numberReturned="1"/);
    expect(text).toContain(
      '<t:girth>7</t:girth><t:height uom="ft">12.5</t:height><t:planted xsi:nil="true"/><t:place><t:shape>' +
        '<gml:Point gml:id="Tree.1-1" srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>52 5</gml:pos>',
    );
  });

  it('takes a missing uom from the unit, and says so where there is none', async () => {
    const design = await designOf(TREE, rows({ girth: 7, height: 2 }));
    expect((await exported(design)).told).toMatch(/demands a uom for height.*Fill height_uom/);
    const withUnit = edited(design, (all) =>
      all.map((one) => (one.name === 'height' ? { ...one, unit: 'm' } : one)),
    );
    expect(await exported(withUnit)).toMatchObject({
      told: '',
      text: expect.stringContaining('uom="m"'),
    });
  });

  it('sets aside the rows that only a loosened design takes', async () => {
    const design = await designOf(TREE, rows({ girth: 7, height: 1 }, { girth: 300, height: 1 }));
    const output = await exported(
      edited(design, ([girth, ...rest]) => [{ ...girth!, max: 999 }, ...rest]),
    );
    expect(output).toMatchObject({ rows: 1, rejected: 1 });
    expect(output.told).toMatch(/Tree.girth takes more values than \d+\.xsd allows/);
  });

  it.each([
    [(all: Property[]) => all.slice(1), /Tree.girth was removed/],
    [(all: Property[]) => [...all, { name: 'owner' }], /no place for Tree.owner/],
  ])(
    'names the edit that rules it out, and brings an XSD of its own: %#',
    async (change, cause) => {
      const output = await exported(
        edited(await designOf(TREE, rows({ girth: 7, height: 1 })), change),
      );
      expect(output.told).toMatch(cause);
      expect(output.text).toContain('<t:FeatureCollection');
    },
  );

  it('refuses a row that has both sides of a choice', async () => {
    const choice = `<choice>${element('a', 'int')}${element('b', 'int')}</choice>`;
    await expect(exported(await designOf(choice, rows({ a: 1 }, { a: 1, b: 2 })))).rejects.toThrow(
      /row 2: .*a, b/,
    );
  });
});

describe('GML read through a design', () => {
  const SHAPE = sequence(element('shape', 'gml:GeometryPropertyType'));
  const segment = (list: string) =>
    `<g:curveMember><g:Curve><g:segments><g:LineStringSegment><g:posList>${list}</g:posList></g:LineStringSegment></g:segments></g:Curve></g:curveMember>`;

  it.each([
    [
      '<g:Point srsName="EPSG:4326"><g:coordinates cs=";" decimal=",">5,5;52</g:coordinates></g:Point>',
      [5.5, 52],
    ],
    [
      '<g:Point srsName="http://www.opengis.net/def/crs/EPSG/0/4258"><g:pos>5.2e1 -0.1</g:pos></g:Point>',
      [-0.1, 52],
    ],
    [
      '<g:LineString srsName="urn:ogc:def:crs:EPSG::4979"><g:posList>2 1 3 5 4 6</g:posList></g:LineString>',
      [1, 2, 3, 4, 5, 6],
    ],
    [
      `<g:CompositeCurve>${segment('0 0 1 1')}<g:curveMember><g:OrientableCurve orientation="-">${segment('2 0 1 1')}</g:OrientableCurve></g:curveMember></g:CompositeCurve>`,
      [0, 0, 1, 1, 2, 0],
    ],
    [
      `<g:Surface><g:patches><g:PolygonPatch><g:exterior><g:Ring>${segment('0 0 1 0')}${segment('1 0 1 1 0 0')}</g:Ring></g:exterior></g:PolygonPatch></g:patches></g:Surface>`,
      [0, 0, 1, 0, 1, 1, 0, 0],
    ],
  ])('has the coordinates of shape %#', async (shape, expected) => {
    const [tree] = await read(SHAPE, `<shape>${shape}</shape>`);
    expect((tree!.shape as { coordinates: unknown[] }).coordinates.flat(3)).toEqual(expected);
  });

  it('goes all the way round a circle', async () => {
    const circle =
      '<g:Curve><g:segments><g:Circle><g:posList>10 0 8 6 0 10</g:posList></g:Circle></g:segments></g:Curve>';
    const [tree] = await read(SHAPE, `<shape>${circle}</shape>`);
    const points = (tree!.shape as { coordinates: [number, number][] }).coordinates;
    for (const point of points) expect(Math.hypot(...point)).toBeCloseTo(10);
    expect(Math.min(...points.map(([x]) => x))).toBeCloseTo(-10);
  });

  it('has every text as it is meant, also across the pieces that the file is read in', async () => {
    const long = 'é'.repeat(400_000);
    const notes = [
      'a &lt;&#xe9;<![CDATA[<&>]]><!-- b -->c',
      long,
      ...Array(3000).fill('ü'.repeat(99)),
    ];
    const trees = await read(
      sequence(element('note', 'string')),
      ...notes.map((one) => `<note>${one}</note>`),
    );
    expect(trees.map(({ note }) => note)).toEqual(['a <é<&>c', ...notes.slice(1)]);
  });

  it.each([
    ['<note>a</nota>', /line 3: this is not well-formed XML \(note is not closed\)/],
    ['<note>&secret;</note>', /line 3: entities .* not resolved/],
    ['<note><!-- a', /ends too early/],
  ])('is refused with its line: %s', async (tree, message) => {
    await expect(read(sequence(element('note', 'string')), tree)).rejects.toThrow(message);
  });

  it('keeps namespace, ids and titles when it is imported with its XSD, in any encoding', async () => {
    file('pair/a.xsd', schemaOf(sequence(element('kind', 'gml:ReferenceType'))));
    const text = documentOf('<g:name>Ëik</g:name><kind l:href="urn:oak" l:title="Oak"/>');
    const path = file(
      'pair/a.gml',
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${text}`, 'latin1'),
    );
    const { project } = await imported(path);
    expect([project.namespace?.uri, project.featureTypes[0]!.xml?.schema]).toEqual([
      'urn:trees',
      'a.xsd',
    ]);
    const featureTypes = [{ ...project.featureTypes[0]!, source: { path } }];
    expect((await exported({ ...project, featureTypes })).text).toContain(
      '<t:Tree gml:id="t0"><gml:name>Ëik</gml:name><t:kind xlink:title="Oak" xlink:href="urn:oak"/>',
    );
  });
});

describe('a file that a schema names', () => {
  const CODES = `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:codes"><simpleType name="Kind"><restriction base="short"/></simpleType></schema>`;
  const importing = (address: string) =>
    schemaOf(
      sequence(element('kind', 'c:Kind', 'xmlns:c="urn:codes"')),
      `<import namespace="urn:codes" schemaLocation="${address}"/>`,
    );
  const typeIn = async (path: string, fetchImports?: string, name = 'Tree') =>
    findType((await readDesign({ path, fetchImports }))!.project, name)!.properties;

  it("is found in the publisher's folder tree, or through a catalog", async () => {
    file('site/codes/1.0/codes.xsd', CODES);
    const inTree = file(
      'site/trees/2.0/a.xsd',
      importing('https://example.org/xsd/codes/1.0/codes.xsd'),
    );
    file('listed/copies/c.xsd', CODES);
    file(
      'listed/catalog.xml',
      '<catalog><rewriteURI uriStartString="https://example.org/v1/" rewritePrefix="copies/"/></catalog>',
    );
    const listed = file('listed/own/a.xsd', importing('https://example.org/v1/c.xsd'));
    for (const path of [inTree, listed]) expect((await typeIn(path))[0]!.type).toBe('int16');
  });

  it('is fetched only when the user asks', async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end((requests++, CODES)));
    await new Promise<void>((done) => server.listen(0, '127.0.0.1', done));
    onTestFinished(() => void server.close());
    const path = file(
      'web/a.xsd',
      importing(`http://127.0.0.1:${(server.address() as AddressInfo).port}/k.xsd`),
    );
    expect((await readDesign({ path }))!.diagnostics[0]!.message).toContain('--fetch-imports');
    expect(requests).toBe(0);
    expect((await typeIn(path, 'yes'))[0]!.type).toBe('int16');
  });

  it('is followed from a JSON Schema of a collection, in YAML too', async () => {
    file(
      'json/parts/kinds.json',
      '{"$defs":{"Kind":{"$ref":"#/$defs/Code"},"Code":{"type":"string","enum":["oak"]}}}',
    );
    file(
      'json/parts/tree.yaml',
      'required: [kind]\nproperties:\n  kind: { $ref: "kinds.json#/$defs/Kind" }\n',
    );
    const path = file(
      'json/trees.yaml',
      `allOf: [{ $ref: "https://geojson.org/schema/FeatureCollection.json" }]
properties:
  features:
    items:
      properties:
        properties: { $ref: parts/tree.yaml }`,
    );
    expect(await typeIn(path, undefined, 'trees')).toMatchObject([
      { name: 'geometry', geometry: { crs: 'EPSG:4326' } },
      { name: 'kind', required: true, values: [{ value: 'oak' }] },
    ]);
  });
});
