// Schemas that servers, standards and other projects wrote.
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readDesign } from '../../../src-main/sources/designs';
import { checkRows } from '../../../src-main/jobs/check-rows';
import { scan } from '../../../src-main/jobs/scan';
import { corpusPath } from '../../support/corpus';
import { meaningOf } from '../../support/csweb';
import { examined } from '../../support/designs';
import { planFor } from '../../support/export-models';

const context = { progress() {} };
const read = async (file: string) => examined((await readDesign({ path: corpusPath(file) }))!);
const filesIn = (folder: string, ending: string) =>
  readdirSync(corpusPath(folder), { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith(ending),
  );

const PARKS = {
  parks:
    'geometryProperty:Polygon title:text trees:int64 visitors:int64 area_ha:decimal fenced:boolean opened:date checked:datetime',
};

/** The number of feature types, and how some of them start. */
const SCHEMAS: Record<string, [number, Record<string, string>]> = {
  'arcgis-gml311.xsd': [
    1,
    {
      'Clearing_Regulations_-_Environmentally_Sensitive_Areas__DER-016_':
        'oid:int32 gid:int32 esa:text the_geom:MultiPolygon',
    },
  ],
  'arcgis-koeln-gml32.xsd': [
    1,
    { Blumenberg: 'objectid:int32 Nummer:text Adresse:text Strassenschlüssel:text' },
  ],
  'deegree-philosopher.xsd': [
    4,
    {
      Philosopher: 'id:int64 name:text sex:text subject:text',
      Country:
        'name:text upperName:text dataOrigin:text area:float32 queryBBOXOverlap:float32 geom:Geometry',
    },
  ],
  'gdal-parks-gml2.xsd': [1, PARKS],
  'gdal-parks-gml311.xsd': [1, PARKS],
  'gdal-parks-gml32.xsd': [1, PARKS],
  'geoserver-pigma-gml32.xsd': [
    1,
    {
      hierarchisation_l:
        'axe:text cumuld:int64 cumulf:int64 plod:text absd:int64 plof:text absf:int64 categorie:int16 geom:LineString',
    },
  ],
  'geoserver-poi-gml311.xsd': [1, { poi: 'the_geom:Point NAME:text THUMBNAIL:text MAINPAGE:text' }],
  'geoserver-states-gml2.xsd': [
    1,
    {
      states:
        'the_geom:MultiPolygon STATE_NAME:text STATE_FIPS:text SUB_REGION:text STATE_ABBR:text LAND_KM:float64',
    },
  ],
  'mapserver-allgeoms-gml32.xsd': [
    6,
    {
      point: 'msGeometry:Point',
      multipoint: 'msGeometry:MultiPoint',
      linestring: 'msGeometry:LineString',
      multilinestring: 'msGeometry:MultiLineString',
      polygon: 'msGeometry:Polygon',
      multipolygon: 'msGeometry:MultiPolygon',
    },
  ],
  'mapserver-alltypes.xsd': [
    1,
    {
      alltypes:
        'msGeometry:Geometry aint:int64 str:text areal:float64 adatetime:datetime adate:date atime:time',
    },
  ],
  'mapserver-groups.xsd': [
    1,
    {
      province:
        'msGeometry:Geometry AREA:text PERIMETER:text PROVINCE_:text PROVINCE_I:text STATUS:text POLY_FEATU:text namegroup:object islandgroup:object',
    },
  ],
  'ogc-cite-sf0-gml32.xsd': [
    3,
    {
      EntitéGénérique:
        'attribut.Géométrie:Geometry boolProperty:boolean str4Property:text featureRef:text',
      AggregateGeoFeature:
        'multiPointProperty:MultiPoint multiCurveProperty:MultiLineString multiSurfaceProperty:MultiPolygon multiGeomProperty:GeometryCollection',
    },
  ],
  'ogc-sf-hydrography-gml311.xsd': [
    8,
    {
      MeasuredEvent: 'event:text startPosition:Point endPosition:Point startOffset:float64',
      HydroElement: 'featureId:object linkedResource:object metadata:text featureDate:date',
    },
  ],
  'qgis-server-gml2.xsd': [1, { testlayer: 'geometry:Geometry id:int64 name:text utf8nameè:text' }],
  'inspire/AdministrativeUnits.xsd': [
    3,
    {
      AdministrativeUnit: 'geometry:MultiPolygon nationalCode:text inspireId:object',
      AdministrativeBoundary: 'geometry:LineString inspireId:object country:text',
    },
  ],
  'inspire/BaseTypes.xsd': [1, { SpatialDataSet: 'identifier:object metadata:json member:text' }],
  'inspire/CadastralParcels.xsd': [
    4,
    {
      CadastralParcel:
        'areaValue:float64 beginLifespanVersion:datetime endLifespanVersion:datetime geometry:Geometry inspireId:object label:text',
    },
  ],
  'inspire/GeographicalNames.xsd': [
    1,
    {
      NamedPlace:
        'beginLifespanVersion:datetime endLifespanVersion:datetime geometry:Geometry inspireId:object',
    },
  ],
  'inspire/ProtectedSites.xsd': [
    1,
    { ProtectedSite: 'geometry:Geometry inspireID:object legalFoundationDate:datetime' },
  ],
  'inspire/StatisticalUnits.xsd': [
    1,
    { NUTSRegion: 'geometry:MultiPolygon inspireId:object NUTSCode:text' },
  ],
};

describe('XML Schemas', () => {
  it.each(filesIn('xsd', '.xsd'))('%s has its types and properties', async (file) => {
    const { project, type } = await read(`xsd/${file}`);
    const [count, starts] = SCHEMAS[file]!;
    expect(project.featureTypes).toHaveLength(count);
    for (const [name, start] of Object.entries(starts)) {
      const all = type(name).properties.map(
        (one) => `${one.name}:${one.geometry?.type ?? one.type}`,
      );
      expect(all.slice(0, start.split(' ').length).join(' ')).toBe(start);
    }
  });

  it('keep facets, and the CRS that GDAL notes', async () => {
    const { property } = await read('xsd/ogc-cite-sf0-gml32.xsd');
    expect(property('PrimitiveGeoFeature', 'decimalProperty')).toMatchObject({
      precision: 4,
      scale: 2,
      required: true,
    });
    expect(property('AggregateGeoFeature', 'intRangeProperty')).toMatchObject({
      min: 0,
      max: 99,
      required: false,
    });
    expect((await read('xsd/gdal-parks-gml32.xsd')).type('parks').geometry?.geometry?.crs).toBe(
      'EPSG:4326',
    );
  });

  it('of INSPIRE keep imported data types, code lists and relations', async () => {
    const parcels = await read('xsd/inspire/CadastralParcels.xsd');
    expect(parcels.project.namespace?.prefix).toBe('cp');
    expect(
      parcels.property('CadastralParcel', 'inspireId').properties?.map(({ name }) => name),
    ).toEqual(['localId', 'namespace', 'versionId']);
    expect(parcels.property('CadastralBoundary', 'parcel')).toMatchObject({
      maxOccurs: 2,
      nillable: true,
      references: { featureType: 'CadastralParcel', property: 'gml_id' },
    });
    expect(parcels.losses[0]).toMatch(
      /^CadastralParcels.xsd, line 155: administrativeUnit points to AdministrativeUnit/,
    );

    const sites = await read('xsd/inspire/ProtectedSites.xsd');
    const { values } = sites.property('ProtectedSite', 'siteProtectionClassification');
    expect(values?.[0]).toEqual({
      value: 'natureConservation',
      description: expect.stringContaining('is protected for'),
    });
  });

  it('beside a GML file are its sidecar, and alone are a design', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'ftstudio-sidecar-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const scanned = async (ending: string) => {
      copyFileSync(corpusPath(`xsd/gdal-parks-gml32.${ending}`), join(folder, `parks.${ending}`));
      const { layers, designs } = await scan(
        { sources: [{ path: join(folder, 'parks.xsd') }], sampleRows: 0 },
        context,
      );
      return [layers.length, designs.length];
    };
    expect(await scanned('xsd')).toEqual([0, 1]);
    expect(await scanned('gml')).toEqual([1, 0]);
  }, 60_000);
});

describe('csWeb files', () => {
  it.each(filesIn('csweb', '.json'))('%s means the same after import and export', async (file) => {
    const original = JSON.parse(readFileSync(corpusPath(`csweb/${file}`), 'utf8').trimStart());
    const { project, losses } = await read(`csweb/${file}`);
    expect(losses).toEqual([]);
    expect(project.featureTypes.map(({ name }) => name)).toEqual(
      Object.keys(original.featureTypes ?? {}),
    );
    expect(project.propertyTypes?.map(({ name }) => name) ?? []).toEqual(
      Object.keys(original.propertyTypeData ?? {}),
    );

    const plan = planFor('csweb', project);
    expect(plan.diagnostics.filter(({ severity }) => severity !== 'info')).toEqual([]);
    const exported = JSON.parse(plan.write());
    const [before, after] = [meaningOf(original), meaningOf(exported, original)];
    expect(after).toEqual(before);
    for (const type of Object.values<object>(exported.featureTypes)) {
      expect(type).toHaveProperty('style');
      expect(type).not.toHaveProperty('propertyTypeData');
    }
  });

  it('give types, code lists, templates and expressions', async () => {
    const network = await read('csweb/sim-electrical-network.json');
    expect(network.property('msn_node', 'state')).toMatchObject({
      type: 'int32',
      values: [
        { value: 0, label: 'OK' },
        { value: 1, label: 'Stressed' },
        { value: 2, label: 'Failed' },
      ],
    });
    expect(network.type('AffectedArea').geometry?.geometry).toEqual({
      type: 'MultiPolygon',
      crs: 'EPSG:4326',
    });

    const houses = await read('csweb/example-bagpanden.json');
    expect(houses.type('BagPanden').nameTemplate).toMatch(/^\{openbareruimtenaam\} \{huisnummer\}/);
    expect(houses.property('BagPanden', 'Adres').expression).toContain(
      'properties.openbareruimtenaam',
    );
    expect(houses.type('BagPanden').propertyOrder).not.toContain('openbareruimtenaam');
  });

  it('embedded in GeoJSON read that file, and fit its rows', async () => {
    const { project, type } = await read('csweb/example-veiligheidsregios-embedded.json');
    const { source, title } = type('Default');
    expect(title).toBe('Veiligheidsregio');
    const input = { project, baseDir: dirname(source!.path!), typeName: 'Default' };
    expect(await checkRows(input, context)).toEqual({
      rowCount: 25,
      violations: [],
      diagnostics: [],
    });
  });

  it.each(filesIn('csweb', '.geojson'))(
    'leave the plain layer %s to the data stores',
    async (file) => {
      expect(await readDesign({ path: corpusPath(`csweb/${file}`) })).toBeUndefined();
    },
  );
});
