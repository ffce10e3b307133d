import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { validateStyleMin } from '@maplibre/maplibre-gl-style-spec';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readDesign } from '../../../src-main/sources/designs';
import { corpusPath } from '../../support/corpus';
import { examined, readText } from '../../support/designs';
import { planFor } from '../../support/export-models';
import { randomStyles } from '../../support/styles';
import { xmllint } from '../../support/xmllint';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-sld-'));
afterAll(() => rmSync(folder, { recursive: true }));

const NAMES = readdirSync(corpusPath('sld'));
const pathOf = (name: string) => corpusPath(`sld/${name}`);
const designs = new Map();
const exported = (project, sld) =>
  planFor('sld', project, { settings: { sld, namesOf: 'design' } }).write();

beforeAll(async () => {
  for (const name of NAMES) designs.set(name, examined(await readDesign({ path: pathOf(name) })));
});

function saved(texts: string[]) {
  return texts.map((text, at) => {
    writeFileSync(join(folder, `${at}.sld`), text);
    return join(folder, `${at}.sld`);
  });
}

/** What a reader that shares no code with ours finds in each file. */
function factsIn(paths: string[]) {
  const script = fileURLToPath(new URL('../../support/sld-facts.py', import.meta.url));
  return JSON.parse(execFileSync('python3', [script, ...paths], { encoding: 'utf8' }));
}

describe.each(['1.0', '1.1'])('SLD %s', (version) => {
  it('says the same as the 17 styles that other programs wrote', () => {
    expect(NAMES).toHaveLength(17);
    const ours = factsIn(saved(NAMES.map((name) => exported(designs.get(name).project, version))));
    const theirs = factsIn(NAMES.map(pathOf));
    // This file has a placeholder for a shape, and the import says so.
    theirs[NAMES.indexOf('se11-qgis-export.sld')][0].rules[0].symbolizers[0][
      'Graphic/Mark/WellKnownName'
    ] = 'square';
    NAMES.forEach((name, at) => expect(ours[at], name).toEqual(theirs[at]));
  });

  it('is valid by the official schema, vendor options aside', () => {
    const projects = [...[...designs.values()].map(({ project }) => project), ...randomStyles(80)];
    const texts = projects.map((project) =>
      exported(project, version).replace(/<((?:se:)?VendorOption)\b[^]*?<\/\1>/g, ''),
    );
    const schema = corpusPath(`ogc-schemas/sld/${version}.0/StyledLayerDescriptor.xsd`);
    expect(xmllint(schema, ...saved(texts))).toBe('');
  });
});

describe('the styles that other programs wrote', () => {
  it('lose nothing but a placeholder', () => {
    expect([...designs.values()].flatMap(({ losses }) => losses)).toEqual([
      expect.stringMatching(
        /^se11-qgis-export.sld, line \d+: The WellKnownName "\$\{wellknownname\}"/,
      ),
    ]);
  });

  it('become types with their rules and properties', () => {
    const typeIn = (name: string) => designs.get(`${name}.sld`).project.featureTypes[0];
    expect(typeIn('se11-nested-filters')).toMatchObject({
      properties: [
        { name: 'ID', type: 'int32' },
        { name: 'STREET', type: 'text' },
        { name: 'HOUSENO', type: 'float64' },
        { geometry: { type: 'Point' } },
      ],
      style: {
        rules: [
          {
            filter:
              "ID IN (1, 2) AND (STREET = 'Main' OR STREET = 'Time square' OR (HOUSENO >= 1909 AND HOUSENO <= 19909))",
            minScale: 10000,
            maxScale: 20000,
          },
        ],
      },
    });
    expect(typeIn('sld10-geoserver-popshade').style.rules[1]).toEqual({
      title: '2M - 4M',
      filter: 'PERSONS BETWEEN 2000000 AND 4000000',
      symbolizers: [{ kind: 'fill', color: '#ff4d4d', opacity: 0.7 }],
    });
    expect(typeIn('se11-ogc-example').properties).toMatchObject([
      { name: 'GEOMETRY', geometry: { type: 'MultiPolygon' } },
    ]);
  });

  it('go on to MapLibre and QML', async () => {
    for (const [name, { project }] of designs) {
      expect(validateStyleMin(JSON.parse(planFor('maplibre', project).write())), name).toEqual([]);
      expect((await readText(planFor('qml', project).write())).losses, name).toEqual([]);
    }
  });
});
