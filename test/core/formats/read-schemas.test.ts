import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SCHEMA_READERS, readerFor } from '../../../src-core/formats/registry';
import { InputError } from '../../../src-core/util/input-error';
import { compilePattern } from '../../../src-core/values/pattern';
import { examined, readText } from '../../support/designs';
import { CADASTRE, planFor, projectOf } from '../../support/export-models';

const json = (value: object) => JSON.stringify(value, null, 1);

describe('a GeoTools type spec', () => {
  it('is read with its aliases, hints and default geometry', async () => {
    const { declared, type, losses } = await readText(
      '"name,a:0L, b:0.0f,t:Date,p:java.math.BigDecimal,"\n+ "area:com.vividsolutions.jts.geom.Polygon,*g:Point:nillable;authority=IAU;srid=49900,x:org.acme.X";',
    );
    expect(declared('pasted')).toEqual({
      name: { type: 'text' },
      a: { type: 'int64' },
      b: { type: 'float32' },
      t: { type: 'datetime' },
      p: { type: 'decimal' },
      area: { type: 'geometry', geometry: { type: 'Polygon' } },
      g: { type: 'geometry', geometry: { type: 'Point', crs: 'IAU:49900' } },
      x: { type: 'text' },
    });
    expect(type('pasted').defaultGeometry).toBe('g');
    expect(losses).toEqual([expect.stringContaining('org.acme.X')]);
  });

  it('is written as it was read', async () => {
    const spec = '*geom:Point:srid=4326,name:String\n';
    expect(planFor('geotools', (await readText(spec)).project).write()).toBe(spec);
  });

  it('names an unknown type', async () => {
    await expect(readText('a:String,b:Strng')).rejects.toThrow(
      /line 1: "Strng" of b is not a type/,
    );
  });
});

describe('a JSON Schema', () => {
  it('of plain records follows $ref and allOf, and keeps long numbers', async () => {
    const text = json({
      title: 'Tree',
      allOf: [{ $ref: '#/definitions/Base' }],
      required: ['id', 'note'],
      properties: {
        kind: { $ref: '#/definitions/Kind' },
        note: { type: ['string', 'null'], pattern: 'oak|^elm$', maxLength: 9 },
        girth: { type: 'number', multipleOf: 0.01, minimum: 0 },
        tags: { type: 'array', items: { type: 'string' }, uniqueItems: true },
        parent: { $ref: '#/definitions/Node' },
        spot: { $ref: 'https://geojson.org/schema/Point.json' },
      },
      definitions: {
        Base: { type: 'object', properties: { id: { type: 'integer', exclusiveMaximum: 'LONG' } } },
        Kind: { enum: ['oak', 'elm'] },
        Node: { properties: { next: { $ref: '#/definitions/Node' } } },
      },
    }).replace('"LONG"', '9007199254740995');
    const { declared, property, losses } = await readText(text);
    expect(declared('Tree')).toEqual({
      id: { type: 'int64', required: true, max: '9007199254740994' },
      kind: { propertyType: 'Kind' },
      note: { type: 'text', length: 9, pattern: expect.any(String) },
      girth: { type: 'decimal', scale: 2, min: '0' },
      tags: { type: 'text', maxOccurs: 'unbounded' },
      parent: { propertyType: 'Node' },
      spot: { type: 'geometry', geometry: { type: 'Point' } },
    });
    const pattern = compilePattern(property('Tree', 'note').pattern!);
    expect(['red oak', 'elm', 'elms'].map((one) => pattern.test(one))).toEqual([true, true, false]);
    expect(losses).toEqual([
      expect.stringMatching(/line 29: .*"uniqueItems" of tags/),
      expect.stringContaining('next contains itself'),
    ]);
  });

  it('of OGC API Features gives roles, order, units and codes', async () => {
    const { format, type, losses } = await readText(
      json({
        $id: 'https://example.org/api/collections/roads/schema',
        type: 'object',
        title: 'Roads',
        properties: {
          shape: { format: 'geometry-linestring-or-multilinestring', 'x-ogc-propertySeq': 2 },
          fid: {
            type: 'integer',
            format: 'int32',
            readOnly: true,
            'x-ogc-role': 'id',
            'x-ogc-propertySeq': 1,
          },
          seen: { type: 'string', format: 'date-time', 'x-ogc-role': 'primary-instant' },
          width: { type: 'number', 'x-ogc-unit': 'm', 'x-ogc-nullValues': [-9999] },
          use: {
            oneOf: [
              { const: 1, title: 'Car' },
              { const: 2, title: 'Bike' },
            ],
          },
          town: { type: 'string', 'x-ogc-role': 'reference', 'x-ogc-collectionId': 'towns' },
        },
      }),
    );
    expect(format).toBe('ogc-schema');
    expect(type('roads')).toMatchObject({
      title: 'Roads',
      primaryKey: ['fid'],
      timelineConfig: { startTimeProperty: 'seen' },
      properties: [
        { name: 'fid', type: 'int32', generated: true },
        { name: 'shape', geometry: { type: 'MultiLineString' } },
        { name: 'seen', type: 'datetime' },
        { name: 'width', type: 'float64', unit: 'm', nullValues: [-9999] },
        {
          name: 'use',
          type: 'int64',
          values: [
            { value: 1, label: 'Car' },
            { value: 2, label: 'Bike' },
          ],
        },
        { name: 'town' },
      ],
    });
    expect(losses).toEqual([expect.stringContaining('town points to towns')]);
  });

  it('may have comments and trailing commas', async () => {
    const { declared } = await readText(
      '// Trees\n{ "properties": { "a": { "type": "string" }, } }',
    );
    expect(declared('pasted')).toEqual({ a: { type: 'text' } });
  });

  it('for OGC API Features is written as Part 5 demands', () => {
    const schema = JSON.parse(planFor('ogc-schema', CADASTRE, { typeName: 'parcel' }).write());
    expect(schema).toMatchObject({
      $id: 'https://example.org/cadastre/collections/parcel/schema',
      type: 'object',
    });
    const { geom, marker, ...others } = schema.properties;
    expect(geom).toEqual({
      description: 'MultiPolygon in EPSG:28992',
      format: 'geometry-multipolygon',
      'x-ogc-role': 'primary-geometry',
      'x-ogc-propertySeq': 15,
    });
    expect(marker).not.toHaveProperty('x-ogc-role');
    for (const other of Object.values(others)) expect(other).toHaveProperty('type');
    expect(others.id).toMatchObject({ format: 'int64', readOnly: true, 'x-ogc-role': 'id' });
    expect(others.owner).toMatchObject({
      'x-ogc-role': 'reference',
      'x-ogc-collectionId': 'owner',
    });
    expect(others.land_use.oneOf[0]).toEqual({ const: 'office', title: 'Office' });
  });
});

describe('a PostGIS script', () => {
  it('is read as pgAdmin writes it', async () => {
    const { declared, type, losses } = await readText(`-- Table: public.wells
\\connect gis
CREATE TABLE IF NOT EXISTS public.wells
(
    gid integer NOT NULL DEFAULT nextval('wells_gid_seq'::regclass),
    code character varying(8) COLLATE pg_catalog."default", /* a; /* nested */ 'comment */
    the_geom geometry,
    CONSTRAINT wells_pkey PRIMARY KEY (gid),
    CONSTRAINT c CHECK (code::text = 'a'::text OR code::text = E'b\\';'::text),
    CONSTRAINT enforce_geotype CHECK (geometrytype(the_geom) = 'POINT'::text OR the_geom IS NULL),
    CONSTRAINT enforce_srid CHECK (st_srid(the_geom) = 102100)
)
WITH (OIDS = FALSE)
TABLESPACE pg_default;
ALTER TABLE IF EXISTS public.wells OWNER to postgres;
ALTER TABLE wells ADD COLUMN depth numeric(4) CHECK (depth < 10 OR gid % 2 = 0), ADD ip inet;`);
    expect(declared('wells')).toEqual({
      gid: { type: 'int32', required: true, generated: true },
      code: { type: 'text', length: 8, values: [{ value: 'a' }, { value: "b';" }] },
      the_geom: { type: 'geometry', geometry: { type: 'Point', crs: 'ESRI:102100' } },
      depth: { type: 'decimal', precision: 4, scale: 0 },
      ip: { type: 'text' },
    });
    expect(type('wells').primaryKey).toEqual(['gid']);
    expect(losses).toEqual([
      expect.stringMatching(/line 16: A check of wells/),
      expect.stringMatching(/line 16: ip: .*inet/),
    ]);
  });

  it('with a fault names the line', async () => {
    await expect(readText('-- é\nCREATE TABLE a (\n b int,\n `c` int\n);')).rejects.toThrow(
      /pasted.txt, line 4: .*syntax error/,
    );
  });
});

describe('a csWeb file', () => {
  const through = async (resource: object) => {
    const read = await readText(json(resource));
    return { ...read, written: JSON.parse(planFor('csweb', read.project).write()) };
  };

  it('keeps unknown keys, odd values and expressions that cannot run', async () => {
    const resource = JSON.parse(`{
      "url": "x", "__proto__": { "a": 1 },
      "featureTypes": { "t": { "name": "t", "mine": [1], "propertyTypeKeys": "k;loop", "selectActions": ["own"],
        "style": { "fillColor": "transparent", "fillOpacity": 0.5, "strokeColor": "#80112233", "glow": true } } },
      "propertyTypeData": {
        "k": { "label": "n", "type": "odd", "canEdit": "yes", "legendType": "l" },
        "loop": { "label": "loop", "type": "number", "expression": "properties.loop + 1", "min": 2, "max": 1 } },
      "legends": { "l": { "legendKind": "discrete", "legendEntries": [{ "color": "#11223380", "sortKey": 1 }] } } }`);
    const { type, written, losses } = await through(resource);
    expect(type('t').style).toEqual({ fillOpacity: 0, strokeColor: '#112233' });
    expect(written).toEqual(resource);
    expect(losses).toEqual([]);
  });

  it('writes an edited colour, not the spelling that it was read in', async () => {
    const { project } = await through({
      featureTypes: { t: { style: { fillColor: '#ff000000' } } },
    });
    project.featureTypes[0]!.style!.fillColor = '#123456';
    expect(JSON.parse(planFor('csweb', { ...project }).write()).featureTypes.t.style).toEqual({
      fillColor: '#123456',
    });
  });

  it('in GeoJSON is loosened where its rows do not fit, and shown the same', async () => {
    const propertyTypeData = [
      { label: 'n', type: 'number' },
      { label: 'o', type: 'options', options: ['a'] },
    ];
    const { declared, written } = await through({
      features: [
        {
          properties: { n: 'n/a', o: 5, more: true },
          geometry: { type: 'Point', coordinates: [1, 2, 3] },
        },
      ],
      featureTypes: { Default: { propertyTypeData } },
    });
    expect(declared('Default')).toMatchObject({
      n: { type: 'text', display: 'number' },
      o: { type: 'int64' },
      more: { type: 'boolean' },
      geometry: { geometry: { type: 'Point', z: true } },
    });
    expect([written.propertyTypeData.n, written.propertyTypeData.o]).toEqual(propertyTypeData);
  });

  it.each([
    [
      ["p = 'a'", undefined],
      {
        legendKind: 'discreteStrings',
        defaultLabel: 'Other',
        legendEntries: [{ stringValue: 'a', color: '#000' }, { color: '#001' }],
      },
    ],
    [
      ['p < 5', 'p >= 5 AND p < 9'],
      {
        legendKind: 'discrete',
        legendEntries: [{ interval: { max: 5 } }, { interval: { min: 5, max: 9 }, color: '#001' }],
      },
    ],
    [["p = 'a'", "q = 'a'"], undefined],
  ])('holds the rules %j as a legend where it can', (filters, legend) => {
    const rules = filters.map((filter, index) => ({
      filter,
      else: !filter,
      symbolizers: [{ kind: 'fill' as const, color: `#00${index}` }],
    }));
    const project = projectOf({
      name: 'a',
      style: { rules },
      properties: [{ name: 'p' }, { name: 'q' }],
    });
    const { featureTypes, propertyTypeData } = JSON.parse(planFor('csweb', project).write());
    const written = {
      legend: propertyTypeData.p.legend,
      first: featureTypes.a.defaultLegendProperty,
    };
    expect(written).toMatchObject({ legend, first: legend && 'p' });
  });

  it('gives namesakes their own keys, holds a name template, and lists rules as a loss', () => {
    const plan = planFor(
      'csweb',
      projectOf(
        { name: 'a', nameTemplate: '{x;y}!', properties: [{ name: 'x;y' }] },
        {
          name: 'b',
          style: { rules: [{ symbolizers: [] }] },
          properties: [{ name: 'x;y', type: 'float64' }],
        },
      ),
    );
    const { featureTypes, propertyTypeData } = JSON.parse(plan.write());
    expect([featureTypes.a.propertyTypeKeys, featureTypes.b.propertyTypeKeys]).toEqual([
      'x_y;Name',
      'b_x_y',
    ]);
    expect(propertyTypeData).toMatchObject({
      b_x_y: { label: 'x;y', type: 'number' },
      Name: { stringFormat: '{x;y}!' },
    });
    expect(plan.diagnostics).toContainEqual(
      expect.objectContaining({ severity: 'warning', path: '/featureTypes/1/style/rules' }),
    );
  });
});

it.each([
  'LAT,LON,CITY\n46.1,11.1,Trento',
  'time,value\n12:0,1:Point x',
  '{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"type":"string"}}]}',
  '<gml:FeatureCollection xmlns:gml="http://www.opengis.net/gml"/>',
  'note\nCREATE TABLE a (b int)',
  '',
])('data is not taken for a design: %s', (text) => {
  expect(readerFor(text, 'pasted.txt')).toBeUndefined();
});

describe.each(['xsd', 'json-schema', 'ogc-schema', 'csweb', 'postgis', 'geotools'])(
  'a damaged %s file',
  (format) => {
    const tokens = planFor(format, CADASTRE)
      .write()
      .match(/"[^"\n]*"|\w+|\s+|[^]/g)!;
    const odd = [
      'null',
      '[]',
      '{}',
      '-1',
      '1e999',
      '""',
      '"__proto__"',
      '"#"',
      'true',
      '"unbounded"',
      '0',
    ];
    const place = fc.nat(tokens.length - 1);
    const swap = fc.tuple(
      place,
      fc.oneof(
        place.map((at) => tokens[at]!),
        fc.constantFrom('', ...odd),
      ),
    );
    const isWord = (token: string) => /^["\w]/.test(token);

    it('ends in a sound design or a clear error', async () => {
      const reader = SCHEMA_READERS.find(({ id }) => id === format)!;
      let designs = 0;
      for (const [index, swaps] of fc
        .sample(fc.array(swap, { minLength: 1, maxLength: 12 }), { seed: 7, numRuns: 200 })
        .entries()) {
        const damaged = [...tokens];
        // Mostly a word for a word, which gets past the parser.
        for (const [at, token] of swaps) {
          if (
            index % 5 === 0 ||
            (isWord(tokens[at]!) &&
              (tokens[at]![0] === '"' || format === 'postgis' || format === 'geotools'))
          )
            damaged[at] = token;
        }
        try {
          examined(await reader.read(damaged.join(''), { fileName: 'a' }));
          designs++;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }
      expect(designs).toBeGreaterThan(20);
    }, 120_000);
  },
);
