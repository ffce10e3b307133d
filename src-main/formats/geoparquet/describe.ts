// The schema of a Parquet file. Its geometry columns are named by GeoParquet's metadata,
// https://geoparquet.org/releases/v1.1.0/#metadata, or have Parquet's own types:
// https://github.com/apache/parquet-format/blob/master/Geospatial.md
import type { SchemaTree } from 'hyparquet';
import type { LayerSchema } from '../../../src-core/data/store';
import { SHAPE, shapeName } from '../../../src-core/geometry/column';
import type { GeometrySpec, Property, Source } from '../../../src-core/model/project';
import { chosenCrs, crsWarnings } from '../../crs/identify';
import { notRead, warning } from '../../pipeline/row-warnings';
import { distinctNames } from '../../pipeline/sources/field-names';
import { definitionOf, isReadable } from './attributes';
import { leavesOf, type ParquetFile } from './pages';
import { crsOf } from './projjson';
import { axisOf, GEOARROW } from './shapes';

export interface GeoColumn {
  encoding: string;
  geometry_types: string[];
  crs?: unknown;
  edges?: string;
  epoch?: number;
  bbox?: number[];
  covering?: { bbox?: Record<string, string[]> };
}

export interface Field {
  node: SchemaTree;
  property: Property;
  /** For a geometry: "wkb" or the name of a GeoArrow layout. */
  encoding?: string;
  /** The file does not say which kinds of shape the column has, or with which axes. */
  needsSurvey?: boolean;
}

interface GeoMetadata {
  primary_column?: string;
  columns?: Record<string, Partial<GeoColumn> | null>;
}

export function describeParquet(
  parquet: ParquetFile,
  name: string,
  source: Source,
): { schema: LayerSchema; fields: Field[] } {
  const { file, root } = parquet;
  const schema: LayerSchema = { name, properties: [], guesses: [], diagnostics: [] };
  const warn = (code: string, text: string): void =>
    void schema.diagnostics.push(warning(code, `${file.name}: ${text}`));
  const geo = jsonUnder(parquet, 'geo') as GeoMetadata | null | undefined;
  if (geo !== undefined && !(geo?.columns instanceof Object)) {
    warn('not-read', 'its GeoParquet metadata is damaged, so shapes may be read as plain values.');
  }
  const stated = new Map(Object.entries(geo?.columns ?? {}));
  const boxes = [...stated.values()].map((column) => column?.covering?.bbox?.xmin?.[0]);

  const unread: string[] = [];
  const nodes = root.children.filter((node) => {
    const { name } = node.element;
    if (!isReadable(node)) unread.push(`column "${name}" (${typeNameOf(node)})`);
    // A box of a point column can be that column itself.
    if (!boxes.includes(name) || stated.has(name)) return isReadable(node);
    const message = `${file.name}: "${name}" holds the bounding boxes of the shapes, and is not read as a field.`;
    schema.diagnostics.push({ code: 'covering-skipped', severity: 'info', message, path: '' });
    return false;
  });
  const names = distinctNames(
    nodes.map(({ element }) => element.name),
    (message) => warn('field-renamed', message),
  );
  const fields = nodes.map((node, index): Field => {
    const name = names[index]!;
    const required = node.element.repetition_type === 'REQUIRED' && { required: true };
    const column = geoColumnOf(parquet, node, stated.get(node.element.name));
    const encoding = String(column?.encoding).toLowerCase();
    if (!column || !hasEncoding(node, encoding)) {
      if (column) unread.push(`the shapes in "${name}" (encoding ${column.encoding})`);
      return { node, property: { name, ...definitionOf(node), ...required } };
    }
    if (column.edges && column.edges !== 'planar') {
      warn('curved-edges', `the edges of "${name}" follow the globe, and are read as straight.`);
    }
    if (column.epoch !== undefined)
      unread.push(`the coordinate epoch ${column.epoch} of "${name}"`);
    const finding = source.crs ? chosenCrs(source.crs) : crsOf(column.crs, file.name);
    if (schema.guesses.length === 0) schema.guesses.push(finding.guess);
    schema.diagnostics.push(...crsWarnings(finding));
    const codes = shapeCodesOf(node, encoding, column.geometry_types);
    const geometry = { ...specOf(codes), ...finding.crs };
    const property: Property = { name, type: 'geometry', geometry, ...required };
    return { node, property, encoding, needsSurvey: codes.length === 0 };
  });

  // The first geometry of a layer is its default.
  const first = fields.findIndex(({ encoding }) => encoding);
  const primary = fields.findIndex(
    (one) => one.encoding && one.node.path[0] === geo?.primary_column,
  );
  if (primary > first) fields.splice(first, 0, ...fields.splice(primary, 1));
  for (const name of stated.keys()) {
    if (!root.children.some(({ path }) => path[0] === name)) unread.push(`"${name}" (missing)`);
  }
  schema.properties = fields.map(({ property }) => property);
  schema.diagnostics.push(...notRead(file.name, unread));
  return { schema, fields };
}

function typeNameOf({ element }: SchemaTree): string {
  return element.logical_type?.type ?? element.converted_type ?? 'of an unknown type';
}

/** Undefined where the file lacks the key, and null where its value is not JSON. */
function jsonUnder({ metadata }: ParquetFile, key: string): unknown {
  const text = metadata.key_value_metadata?.find((pair) => pair.key === key)?.value;
  return text === undefined ? undefined : parsed(text);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function geoColumnOf(
  parquet: ParquetFile,
  node: SchemaTree,
  stated: Partial<GeoColumn> | null | undefined,
): Partial<GeoColumn> | undefined {
  const logical = node.element.logical_type;
  if (logical?.type !== 'GEOMETRY' && logical?.type !== 'GEOGRAPHY') return stated ?? undefined;
  let crs: unknown = logical.crs || undefined;
  if (logical.crs?.startsWith('{')) crs = parsed(logical.crs);
  if (logical.crs?.startsWith('projjson:')) crs = jsonUnder(parquet, logical.crs.slice(9)) ?? null;
  if (logical.crs === 'srid:0') crs = null;
  const edges = logical.type === 'GEOGRAPHY' ? 'spherical' : 'planar';
  return { encoding: 'WKB', crs, edges, ...stated };
}

function hasEncoding(node: SchemaTree, encoding: string): boolean {
  const listsIn = ({ element, children: [child] }: SchemaTree): number =>
    Number(element.repetition_type === 'REPEATED') + (child ? listsIn(child) : 0);
  if (encoding === 'wkb') return node.element.type === 'BYTE_ARRAY' && listsIn(node) === 0;
  const axes = ['x', 'y', 'z', 'm'].filter((axis) => axisOf(node, axis)).join('');
  const hasOnlyAxes = axes.startsWith('xy') && axes.length === leavesOf(node).length;
  return hasOnlyAxes && listsIn(node) === GEOARROW.get(encoding)?.lists;
}

/** As in ISO WKB: 1000 more with heights, and 2000 more with measures. */
export function shapeCode(shape: number, hasZ: unknown, hasM: unknown): number {
  return shape + (hasZ ? 1000 : 0) + (hasM ? 2000 : 0);
}

function shapeCodesOf(node: SchemaTree, encoding: string, names: unknown): number[] {
  const layout = GEOARROW.get(encoding);
  if (layout) return [shapeCode(layout.shape, axisOf(node, 'z'), axisOf(node, 'm'))];
  const codes = (Array.isArray(names) ? names : []).map((name) => {
    const [kind = '', axes = ''] = String(name).split(' ');
    return shapeCode(Number(SHAPE[kind as keyof typeof SHAPE]), /Z/.test(axes), /M/.test(axes));
  });
  return codes.some(Number.isNaN) ? [] : codes;
}

/** Polygons among multipolygons count as multipolygons, and so for points and lines. */
export function specOf(codes: number[]): GeometrySpec {
  const shapes = [...new Set(codes.map((code) => code % 1000))].sort();
  const [low = 0, high = low] = shapes;
  const isOneKind = shapes.length === 1 || (shapes.length === 2 && low <= 3 && high === low + 3);
  return {
    type: shapeName(isOneKind ? high : 0),
    ...(codes.some((code) => code % 2000 > 1000) && { z: true }),
    ...(codes.some((code) => code > 2000) && { m: true }),
  };
}
