// Made-up rows for a design that was imported from an XSD, and their way through GML.
import type { Geometry } from 'geojson';
import type { Column } from '../../src-core/data/batch/batch';
import { buildColumn } from '../../src-core/data/batch/column-builder';
import { designedValueAt } from '../../src-core/data/mapping/structured';
import { sampleFeatures } from '../../src-core/data/sample';
import type { DataStore } from '../../src-core/data/store';
import { buildGeometryColumn } from '../../src-core/geometry/builder';
import { geometryAt } from '../../src-core/geometry/column';
import type { GeometryType, Project } from '../../src-core/model/project';
import { findType, type ResolvedProperty, type ResolvedType } from '../../src-core/model/resolve';
import type { XmlPart } from '../../src-core/model/xml-binding';
import { withReaders } from '../../src-main/sources/type-data';

export type Feature = Record<string, unknown>;

const CRS = 'EPSG:4258';
/** What the schemas at hand leave to XML as it is. */
const CITATION = `<gmd:CI_Citation xmlns:gmd="http://www.isotc211.org/2005/gmd"><gmd:title/><gmd:date/></gmd:CI_Citation>`;
const FEATURE = '<gml:FeatureCollection xmlns:gml="http://www.opengis.net/gml"/>';
const point = [5.25, 52.5];
const line = [point, [5.5, 52.5], [5.5, 52.75]];
const ring = [...line, point];
const SHAPES: Record<GeometryType, Geometry> = {
  Point: { type: 'Point', coordinates: point },
  LineString: { type: 'LineString', coordinates: line },
  Polygon: { type: 'Polygon', coordinates: [ring] },
  Geometry: { type: 'Polygon', coordinates: [ring] },
  MultiPoint: { type: 'MultiPoint', coordinates: line },
  MultiLineString: { type: 'MultiLineString', coordinates: [line, line] },
  MultiPolygon: { type: 'MultiPolygon', coordinates: [[ring], [ring]] },
  GeometryCollection: {
    type: 'GeometryCollection',
    geometries: [{ type: 'Point', coordinates: point }],
  },
};

/** A feature with only what the XSD demands, or with all that it allows. Of a choice, the first. */
export function madeUp(type: ResolvedType, isFull: boolean): Feature {
  const feature: Feature = {};
  const sample = (property: ResolvedProperty): unknown => {
    const properties = [{ ...property, list: false }];
    const alone = { ...type, properties, primaryKey: [], indexes: [], geometry: undefined };
    return sampleFeatures(alone, { count: 1 }).features[0]!.values[property.name];
  };
  const fill = (parts: XmlPart[], scope: ResolvedProperty[], row: Feature): Feature => {
    for (const part of parts) {
      const property = scope.find(({ name }) => name === part.property);
      const isNeeded = !!part.minOccurs || part.path === '.';
      if (!isFull && !isNeeded) continue;
      if (part.group) {
        fill(part.parts!.slice(0, part.group === 'choice' ? 1 : undefined), scope, row);
        continue;
      }
      const isNil = part.nillable && (!isFull || part.type === 'json');
      const count = Math.max(part.minOccurs ?? 0, isFull && part.maxOccurs ? 2 : 1);
      const times = (make: () => unknown): unknown[] =>
        Array.from({ length: isNil ? 1 : count }, make);
      for (const { property: name, minOccurs } of part.attributes ?? []) {
        const qualifier = scope.find((one) => one.name === name);
        if (!qualifier || !(isNil ? minOccurs && !part.path!.includes('/') : minOccurs || isFull))
          continue;
        const value = qualifier.values?.[0]?.value ?? 'm';
        row[name!] = qualifier.list ? times(() => value) : value;
      }
      if (isNil) {
        if (part.nilReason && scope.some(({ name }) => name === 'nilReason'))
          row.nilReason = { ...row.nilReason!, [part.property!]: 'withheld' };
      } else if (part.shape) {
        const shape = SHAPES[part.shape];
        times(() => {
          if (!feature[part.property!]) return (feature[part.property!] = shape);
          return ((feature[part.moreShapes!] ??= []) as unknown[]).push({ ...shape, crs: CRS });
        });
      } else {
        const items = times(() => {
          if (part.parts) return fill(part.parts, property?.properties ?? [], {});
          if (part.type === 'json') return part.property === 'featureMember' ? FEATURE : CITATION;
          const isAddress = part.spelling === 'uri' || part.spelling === 'link';
          return isAddress ? 'https://example.org/a?b=1&c=2' : property && sample(property);
        });
        if (property) row[property.name] = property.list ? items : items[0];
      }
    }
    return row;
  };
  return fill(type.xml!.parts, type.properties, feature);
}

/** No file format holds several geometries and nested values, so the rows are kept in memory. */
export function storeOf(type: ResolvedType, features: Feature[]): DataStore {
  const columns = new Map<string, Column>();
  const properties = type.properties.map(({ name, type: own, list, geometry }) => {
    const values = features.map((feature) => feature[name] ?? null);
    const isJson = list || own === 'object' || own === 'json';
    const spelled = values.map((value) =>
      value === null ? null : isJson ? JSON.stringify(value) : String(value),
    );
    const column = geometry
      ? buildGeometryColumn(values as Geometry[])
      : buildColumn(isJson ? 'json' : 'text', spelled);
    columns.set(name, column);
    return {
      name,
      type: column.type,
      geometry: geometry && { type: geometry.type, crs: geometry.crs ?? CRS },
    };
  });
  return {
    typeNames: async () => [type.name],
    schema: async (name) => ({ name, properties, guesses: [], diagnostics: [] }),
    count: async () => features.length,
    bounds: async () => undefined,
    async *read() {
      yield { length: features.length, rows: Uint32Array.from(features.keys()), columns };
    },
    close: async () => {},
  };
}

/** The rows of a type as its design reads them, without the properties that have no value. */
export function featuresOf(
  project: Project,
  typeName: string,
  baseDir: string,
): Promise<Feature[]> {
  return withReaders({ project, baseDir }, async (readerOf) => {
    const type = findType(project, typeName)!;
    const features: Feature[] = [];
    for await (const batch of (await readerOf(type))!.read()) {
      for (let index = 0; index < batch.length; index++) {
        const entries = type.properties.map((property) => {
          const { column } = batch.properties.get(property.name)!;
          if (column.kind === 'geometry') return [property.name, geometryAt(column, index)];
          const value = designedValueAt(property, column, index);
          return [
            property.name,
            property.type === 'json' && typeof value === 'string' ? JSON.parse(value) : value,
          ];
        });
        features.push(JSON.parse(JSON.stringify(Object.fromEntries(entries), withoutNulls)));
      }
    }
    return features;
  });
}

function withoutNulls(this: unknown, _: string, value: unknown): unknown {
  return value === null && !Array.isArray(this) ? undefined : value;
}
