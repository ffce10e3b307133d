import type { GeometryType, Project, ValueType } from '../../model/project';
import { pathOfKey, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { NameScope } from '../../targets/name-scope';
import { describeGeometry } from '../../targets/notes';
import { fileNameScope, fileSafe } from '../../targets/outputs';
import {
  DATA_FILE,
  reportRulesLost,
  reportStoredAs,
  requireTypes,
} from '../../targets/plain-files';
import { TypeGraph } from '../../targets/selection';
import type { ExportPlan, ExportRequest, MappedName, Target } from '../../targets/target';
import { claimTargetNames, reportTargetName } from '../../targets/target-names';
import { reportUnstated } from '../../targets/unstated';
import { fieldSizeOf, WIDEST_FIELD } from './fields';

export type ShapeKind = 'point' | 'multipoint' | 'line' | 'polygon' | 'none';

/** One shapefile: one kind of shape of one geometry property, with all attributes. */
export interface ShapeLayer {
  /** Safe in a file name. */
  name: string;
  kind: ShapeKind;
  shape?: ResolvedProperty;
}

export interface ShapeTable {
  type: ResolvedType;
  name: string;
  fields: { name: string; property: ResolvedProperty }[];
  layers: ShapeLayer[];
}

export interface ShapefilePlan extends ExportPlan {
  tables: ShapeTable[];
}

const ID = 'shapefile';
const NAME_BYTES = 10;
const USUAL_FIELDS = 255;
const MOST_FIELDS = 2046;

const KINDS: Record<GeometryType, ShapeKind[]> = {
  Point: ['point'],
  MultiPoint: ['multipoint'],
  LineString: ['line'],
  MultiLineString: ['line'],
  Polygon: ['polygon'],
  MultiPolygon: ['polygon'],
  GeometryCollection: ['multipoint', 'line', 'polygon'],
  Geometry: ['point', 'multipoint', 'line', 'polygon'],
};

const TEXT_FORMS: Partial<Record<ValueType, string>> = {
  time: 'text, such as 13:45:00',
  datetime: 'ISO text, such as 2020-07-28T13:45:00',
  uuid: 'text',
  json: 'JSON text',
  object: 'JSON text',
  binary: 'base64 text',
};

export const shapefileTarget = {
  id: ID,
  label: 'Shapefile',
  description: 'Shapefiles with .prj and .cpg; a name ending in .zip packs them',
  extension: 'shp',
  language: 'text',
  ...DATA_FILE,
  plan,
} satisfies Target;

function plan(project: Project, { typeName }: ExportRequest): ShapefilePlan {
  const findings = new DiagnosticList('Shapefile');
  const types = new TypeGraph(project).selectConcrete(typeName, findings);
  requireTypes(types, findings);
  const files = fileNameScope();
  const tables = claimTargetNames(types, ID, files, fileSafe).map((name, index): ShapeTable => {
    const type = types[index]!;
    reportTargetName(type, name, ID, findings, () => 'it has to be a file name of its own');
    const fields = fieldsOf(type, findings);
    return { type, name, fields, layers: layersOf(type, name, files, findings) };
  });
  reportRulesLost(project, types, findings);
  reportUnstated(types, findings, ['numbers', 'geometry']);
  return {
    tables,
    names: tables.flatMap(namesOf),
    diagnostics: findings.list(),
    write: () => tables.map(outlineOf).join('\n'),
  };
}

function fieldsOf(type: ResolvedType, findings: DiagnosticList): ShapeTable['fields'] {
  const properties = type.properties.filter((property) => property.type !== 'geometry');
  if (properties.length > USUAL_FIELDS) {
    const isRefused = properties.length > MOST_FIELDS;
    const limit = isRefused ? `A shapefile holds ${MOST_FIELDS}` : `ArcGIS reads ${USUAL_FIELDS}`;
    const message = `${type.name} has ${properties.length} fields. ${limit}; use GeoPackage or remove some.`;
    findings.add(isRefused ? 'error' : 'warning', 'too-many-fields', type.path, message);
  }
  if (properties.length === 0) {
    const message = `A shapefile needs a field, so ${type.name} gets FID, which numbers its rows.`;
    findings.add('info', 'key-added', type.path, message);
  }

  const scope = new NameScope([], NAME_BYTES, true);
  const spell = (name: string): string => name.replace(/[\s\p{Cc}\p{Cs}]/gu, '_');
  const why = (asked: string): string => {
    if (!scope.fits(asked)) return `a field name has at most ${NAME_BYTES} bytes`;
    return spell(asked) === asked ? 'that name is taken' : 'a field name has no spaces';
  };
  return claimTargetNames(properties, ID, scope, spell).map((name, index) => {
    const property = properties[index]!;
    reportTargetName(property, name, ID, findings, why);
    reportField(property, findings);
    return { name, property };
  });
}

function reportField(property: ResolvedProperty, findings: DiagnosticList): void {
  const { name, type, list, length, path } = property;
  const form = list ? TEXT_FORMS.json : TEXT_FORMS[type];
  if (form) reportStoredAs(property, form, findings);
  if (list || ['text', 'json', 'object', 'binary'].includes(type)) {
    const isBounded = type === 'text' && !list && (length ?? Infinity) <= WIDEST_FIELD;
    const message = `A shapefile holds ${WIDEST_FIELD} bytes of ${name}. A row with more does not fit; none is cut.`;
    if (!isBounded) findings.add('warning', 'narrowed', pathOfKey(property, 'length'), message);
    const padding =
      'A shapefile pads text with spaces: empty text reads back as no value, and spaces around a text are lost. Its widths count bytes, and grow where the values need it.';
    findings.note('text-padded', path, padding);
  } else if (type === 'int64' || type === 'decimal') {
    const message =
      'Most programs round a number of more than 18 digits in a shapefile, so a field of such whole numbers is written as text.';
    findings.note('long-numbers', path, message);
  }
}

function layersOf(
  type: ResolvedType,
  stem: string,
  files: NameScope,
  findings: DiagnosticList,
): ShapeLayer[] {
  const shapes = type.properties.filter((property) => property.type === 'geometry');
  if (shapes.length === 0) return [{ name: stem, kind: 'none' }];
  return shapes.flatMap((shape) => {
    const { geometry = { type: 'Geometry' } } = shape;
    const kinds = KINDS[geometry.type];
    const lose = (code: string, message: string): void =>
      findings.add('warning', code, pathOfKey(shape, 'geometry'), message);
    const isDefault = shape === type.geometry;
    if (!isDefault) {
      lose(
        'split',
        `A shapefile has one geometry, so ${shape.name} gets a file of its own, with the same fields.`,
      );
    }
    if (kinds.length > 1) {
      lose(
        'split',
        `A shapefile has one kind of shape, so ${shape.name} gets a file for each. A collection is spread over them.`,
      );
    } else if (kinds[0] === 'line' || kinds[0] === 'polygon') {
      const message = 'A shapefile does not tell a line or polygon from a Multi of one part.';
      findings.note('multi-dropped', shape.path, message);
    }
    if ((geometry.crs ?? geometry.wkt) === undefined) {
      lose(
        'unknown-crs',
        `The coordinate system of ${shape.name} is unknown, so its shapefile has no .prj.`,
      );
    }
    if (shape.list) reportStoredAs(shape, 'a single shape', findings);
    return kinds.map((kind) => {
      const parts = [stem, ...(isDefault ? [] : [shape.name]), ...(kinds.length > 1 ? [kind] : [])];
      return {
        name: parts.length > 1 ? files.claim(fileSafe(parts.join('_'))) : stem,
        kind,
        shape,
      };
    });
  });
}

function namesOf({ type, name, fields }: ShapeTable): MappedName[] {
  const featureType = type.name;
  return [
    { path: type.path, featureType, targetName: name },
    ...fields.map(({ name: targetName, property: { path, name } }) => {
      return { path, featureType, property: name, targetName };
    }),
  ];
}

function outlineOf({ fields, layers }: ShapeTable): string {
  const files = layers.map(({ name, kind, shape }) => {
    const described = shape?.geometry ? ` (${describeGeometry(shape.geometry)})` : '';
    return `${name}.shp: ${kind === 'none' ? 'no shapes' : `${kind}s`}${described}`;
  });
  const lines = fields.map(({ name, property }) => {
    const { letter, width, decimals } = fieldSizeOf(property);
    const origin = name === property.name ? '' : property.name;
    const size = `${letter}(${width}${decimals ? `,${decimals}` : ''})`;
    return `  ${name.padEnd(NAME_BYTES + 2)}${size.padEnd(10)}${origin}`.trimEnd();
  });
  return [...files, ...lines, ''].join('\n');
}
