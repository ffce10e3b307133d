import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { xmlName } from '../../../src-core/xml/print';
import type { Project } from '../../../src-core/model/project';
import { CADASTRE, PATTERN_CASES, planFor, projectOf } from '../../support/export-models';
import { xmllint } from '../../support/xmllint';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-xsd-'));
afterAll(() => rmSync(folder, { recursive: true }));
const [schemaFile, documentFile] = [join(folder, 'data.xsd'), join(folder, 'data.gml')];

/** What xmllint holds against a collection of these features, or '' if nothing. */
function complaints(project: Project, ...features: string[]) {
  const schema = planFor('xsd', project).write();
  const namespace = /targetNamespace=("[^"]*")/.exec(schema)![1];
  const members = features.map((feature) => `<featureMember>${feature}</featureMember>`);
  writeFileSync(schemaFile, schema);
  writeFileSync(
    documentFile,
    `<FeatureCollection gml:id="all" xmlns=${namespace} xmlns:gml="http://www.opengis.net/gml/3.2"
      xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${members.join('\n')}</FeatureCollection>`,
  );
  return xmllint(schemaFile, documentFile);
}

const POINT = '<gml:Point gml:id="m"><gml:pos>1 2 3</gml:pos></gml:Point>';
const SURFACE = `<gml:MultiSurface gml:id="s"><gml:surfaceMember><gml:Polygon gml:id="t">
  <gml:exterior><gml:LinearRing><gml:posList>0 0 0 1 1 1 0 0</gml:posList></gml:LinearRing>
  </gml:exterior></gml:Polygon></gml:surfaceMember></gml:MultiSurface>`;
const GOOD = [
  `<parcel gml:id="p1"><id>1</id><since>2024-02-29</since><code>AB.1</code><section>A</section>
    <lot>1</lot><land_use>baker's</land_use><share>0.1</share><price>9999.99</price>
    <deed>9007199254740993</deed><floors>0</floors><floors>9</floors>
    <address><street>Dam</street></address><owner>7</owner>
    <geom>${SURFACE}</geom><marker>${POINT}</marker></parcel>`,
  '<parcel gml:id="p2"><id>2</id><code>AB.2</code><section>A</section><lot>2</lot></parcel>',
  '<owner gml:id="o1"><id>7</id><name xsi:nil="true"/><home>1</home></owner>',
];

describe('the XSD of a design', () => {
  it('validates a good GML document', () => {
    expect(complaints(CADASTRE, ...GOOD)).toBe('');
  });

  it.each([
    ['<code>AB.1</code>', '', /not expected/],
    ['AB.1', 'AB.123456', /maxLength/],
    ['AB.1', 'ABx1', /pattern/],
    ['AB.2', 'AB.1', /parcel_code_key/],
    ['<id>2', '<id>1', /parcel_id_key/],
    ['<lot>2', '<lot>1', /parcel_section_lot_key/],
    ['<owner>7', '<owner>8', /parcel_owner_ref/],
    ['2024-02-29', '1899-12-31', /minInclusive/],
    ["baker's", 'farm', /enumeration/],
    ['9999.99', '1.234', /fractionDigits/],
    ['9999.99', '10000', /pattern/],
    ['9007199254740993', '9007199254740994', /maxInclusive/],
    ['<floors>0</floors>', '<floors>0</floors><floors>1</floors>', /floors.*not expected/],
    ['<street>Dam</street>', '', /Missing child/],
    ['<lot>2</lot>', '<lot xsi:nil="true"/>', /not 'nillable'/],
    [SURFACE, POINT.replace('"m"', '"n"'), /Point.*not expected/],
    [GOOD[1]!, '<registered gml:id="r"><id>3</id></registered>', /registered.*not expected/],
  ])('refuses a document where case %# is changed', (from, to, message) => {
    expect(complaints(CADASTRE, ...GOOD.map((feature) => feature.replace(from, to)))).toMatch(
      message,
    );
  });

  it('tells GDAL the types, the kind of shape and the CRS', () => {
    const project = projectOf({
      name: 'plot',
      properties: [
        { name: 'lot', type: 'int64' },
        { name: 'code', length: 8 },
        { name: 'geom', geometry: { type: 'MultiPolygon', crs: 'EPSG:28992' } },
      ],
    });
    expect(complaints(project, `<plot gml:id="p"><geom>${SURFACE}</geom></plot>`)).toBe('');
    const summary = execFileSync('ogrinfo', ['-ro', '-so', documentFile, 'plot'], {
      encoding: 'utf8',
    });
    for (const fact of ['Multi Polygon', 'lot: Integer64', 'code: String (8.0)', '"EPSG",28992']) {
      expect(summary).toContain(fact);
    }
  });

  it.each(PATTERN_CASES)('enforces the pattern %s as the app does', (pattern, takes, refuses) => {
    const project = projectOf({ name: 'a', properties: [{ name: 'b', pattern }] });
    const features = [...takes, ...refuses].map((text, index) => {
      const escaped = text.replace(/\W/gu, (character) => `&#${character.codePointAt(0)};`);
      return `<a gml:id="a${index}"><b>${escaped}</b></a>`;
    });
    expect(complaints(project, ...features.slice(0, takes.length))).toBe('');
    expect(complaints(project, ...features).match(/facet 'pattern'/g)).toHaveLength(refuses.length);
  });

  it('compiles with any character in a name', () => {
    const characters = Array.from({ length: 0xd800 }, (_, code) => String.fromCharCode(code));
    const starts = characters.filter((one) => one < '\u4e01' && xmlName(one) === one);
    const types = [...starts, `a${characters.join('')}`].map((name) => ({ name, properties: [] }));
    expect(complaints(projectOf(...types))).toBe('');
  });
});
