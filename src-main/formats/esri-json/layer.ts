// A feature set, as a query or Features To JSON gives it. Its features are read as GeoJSON's are.
// https://developers.arcgis.com/rest/services-reference/enterprise/featureset-object/
import type { AttributeType } from '../../../src-core/data/batch/column-builder';
import { entriesIn, memberOf, objectsIn, scalarOf } from '../../../src-core/formats/arcgis/members';
import { geometryOf, workspaceOfLayers } from '../../../src-core/formats/arcgis/read-json';
import { describeLayer, propertyOf, unreadField } from '../../../src-core/formats/arcgis/translate';
import { isoOfEpoch, named, type EsriTable } from '../../../src-core/formats/arcgis/workspace';
import {
  featureBatches,
  FeatureSurvey,
  type FeatureLayout,
} from '../../../src-core/formats/geojson/read/features';
import type { Json, JsonObject } from '../../../src-core/formats/geojson/read/json';
import { SHAPE_WARNINGS } from '../../../src-core/geometry/repair';
import { ImportNotes } from '../../../src-core/importing/notes';
import type { GeometrySpec, Property, Source } from '../../../src-core/model/project';
import { InputError } from '../../../src-core/util/input-error';
import { formatCount, shortened } from '../../../src-core/util/text';
import { convertValue } from '../../../src-core/values/convert';
import {
  chosenCrs,
  crsWarnings,
  identifyCrs,
  unknownCrs,
  type CrsFinding,
} from '../../crs/identify';
import { utf8Text, type Utf8Text } from '../../pipeline/encoding/utf8-text';
import type { DataFile } from '../../pipeline/files/data-file';
import { Kept } from '../../pipeline/files/kept';
import { RowWarnings, warning } from '../../pipeline/row-warnings';
import { refuseSparse, type SurveyedLayer } from '../../pipeline/sources/surveyed-store';
import { featureReader, GeoJsonStream } from '../geojson/read/stream';
import { RELATED_LAYERS } from './index';
import { ShapeReader } from './shapes';

interface Surveyed {
  layout: FeatureLayout;
  /** Where each feature starts in the file, and after the last one where the text ends. */
  positions: number[];
  asGeoJson(feature: Json): Json;
}

const surveys = new Kept<Surveyed>();

export function esriJsonLayer(file: DataFile, name: string, source: Source): SurveyedLayer {
  const text = utf8Text(file, source);
  const key = [file.stamp, source.encoding, source.crs];
  const { layout, positions, asGeoJson } = surveys.get(key, () => surveyFile(text, name, source));
  return {
    schema: layout.schema,
    count: layout.count,
    read(query) {
      const featureAt = featureReader(text.file, positions, query.rows?.length ?? layout.count);
      return featureBatches(layout, (row) => asGeoJson(featureAt(row)), query);
    },
  };
}

/** The fields may follow the features, so those are first only located. */
function outlineOf(text: Utf8Text): { head: JsonObject; positions: number[] } {
  const heads: JsonObject[] = [];
  const positions: number[] = [];
  let reference: Json | undefined;
  const visitor = {
    collection: (members: JsonObject) => void heads.push(members),
    feature(value: Json, position: number, isListed: boolean): void {
      if (!isListed) return void heads.push(value as JsonObject);
      positions.push(position);
      reference ??= memberOf(value, 'geometry', 'spatialReference');
    },
  };
  new GeoJsonStream(text, visitor, 'Esri JSON').walk();
  const [head] = heads;
  if (!head || heads.length > 1 || (positions.length === 0 && !head.has('fields'))) {
    throw new InputError(
      `${text.file.name} is not one Esri feature set with fields or features. Check that it is the right file.`,
    );
  }
  if (reference && !memberOf(head, 'spatialReference')) head.set('spatialReference', reference);
  positions.push(text.end);
  return { head, positions };
}

function surveyFile(text: Utf8Text, name: string, source: Source): Surveyed {
  const { file } = text;
  const { head, positions } = outlineOf(text);
  const notes = new ImportNotes(file.name);
  const workspace = workspaceOfLayers([head, ...objectsIn(head, RELATED_LAYERS)], name, notes, 1);
  const table = workspace.tables[0]!;
  const declared = new Map(table.fields.map((field) => [field.name, propertyOf(field)]));
  const stated = geometryOf(head);
  const shapes = new ShapeReader(stated);
  const hasZone = memberOf(head, 'datesInUnknownTimezone') !== true;
  /** By field, a value that is not of its declared type. */
  const misfits = new Map<string, string>();
  const filled = new Set<string>();
  const survey = new FeatureSurvey(file.name);

  function asGeoJson(feature: Json): Json {
    const properties: JsonObject = new Map();
    for (const [key, value] of entriesIn(feature, 'attributes')) {
      const name = declared.has(key) ? key : (named(table.fields, key)?.name ?? key);
      const isEpoch = declared.get(name)?.type === 'datetime' && typeof value === 'number';
      const moment = isEpoch ? isoOfEpoch(value) : undefined;
      properties.set(name, (hasZone ? moment : moment?.slice(0, -1)) ?? value);
    }
    const geometry = shapes.read(memberOf(feature, 'geometry'));
    return new Map<string, Json>().set('properties', properties).set('geometry', geometry);
  }

  const findings = new RowWarnings(file.name, 'feature');
  const count = positions.length - 1;
  const featureAt = featureReader(file, positions, count);
  let hasShapes = false;
  for (let row = 0; row < count; row++) {
    const feature = asGeoJson(featureAt(row));
    survey.add(feature);
    hasShapes ||= memberOf(feature, 'geometry') !== undefined;
    if (shapes.outcome) findings.note(SHAPE_WARNINGS[shapes.outcome], row);
    for (const [key, value] of entriesIn(feature, 'properties')) {
      const type = declared.get(key)?.type;
      if (value !== null) filled.add(key);
      if (value === null || !type || misfits.has(key) || isOfType(value, type)) continue;
      const example = shortened(String(scalarOf(value) ?? 'a nested value'));
      misfits.set(key, `"${example}" in feature ${formatCount(row + 1)}`);
    }
  }

  const finding = crsOf(stated, file.name, source);
  const layout = survey.finish(name, finding.crs);
  const { schema } = layout;
  const { z, m } = { ...stated, ...shapes.found };
  const type = hasShapes ? layout.geometry.type : stated.type;
  layout.geometry = { type, ...finding.crs, ...(z && { z }), ...(m && { m }) };
  declareFields(layout, table, { misfits, filled, hasShapes }, notes);
  refuseSparse(file, count, layout.fields.size);
  describeLayer(schema, table, workspace, notes);
  if (table.name !== name && !head.has(RELATED_LAYERS)) schema.title = table.name;

  schema.encoding = text.guess.value;
  schema.guesses.push(text.guess);
  schema.diagnostics.push(...text.diagnostics, ...findings.diagnostics());
  if (schema.properties.some(({ geometry }) => geometry)) {
    schema.guesses.push(finding.guess);
    schema.diagnostics.push(...crsWarnings(finding));
  }
  if (head.get('exceededTransferLimit') === true) {
    const message = `${file.name} holds only a part of what the service has: it says "exceededTransferLimit". Import from the service's address to get all of it.`;
    schema.diagnostics.push(warning('source-incomplete', message));
  }
  return { layout, positions, asGeoJson };
}

function isOfType(value: Json, type: NonNullable<Property['type']>): boolean {
  const scalar = scalarOf(value);
  if (scalar === undefined) return type === 'text';
  return convertValue(scalar, type === 'float32' ? 'float64' : type).ok;
}

/** Declared fields come first, with their declared type where all values have it. */
function declareFields(
  { schema, fields, geometry }: FeatureLayout,
  table: EsriTable,
  found: { misfits: Map<string, string>; filled: Set<string>; hasShapes: boolean },
  notes: ImportNotes,
): void {
  const guessed = new Map(schema.properties.map((property) => [property.name, property]));
  const shape = { ...schema.properties.at(-1)!, geometry };
  guessed.delete(shape.name);
  const properties = new Map<string, Property>();
  for (const field of table.fields) {
    const { name } = field;
    const property = propertyOf(field);
    if (field.geometry) {
      if (!guessed.has(name)) shape.name = name;
      found.hasShapes = true;
    } else if (!property || name.trim() === '') {
      if (!property && !guessed.has(name)) notes.lost(undefined, `${unreadField(table, field)}.`);
    } else if (found.misfits.has(name)) {
      const { type } = properties.set(name, guessed.get(name)!).get(name)!;
      const message = `${name} is declared as ${property.type} but holds ${found.misfits.get(name)}, so it is read as ${type}.`;
      notes.lost(undefined, message);
    } else {
      if (property.type === 'binary' && !found.filled.has(name))
        notes.lost(undefined, `${name} is read without values: ArcGIS sends no blobs in JSON.`);
      properties.set(name, property);
      fields.set(name, { key: name, type: property.type as AttributeType });
    }
  }
  const undeclared = [...guessed.values()].filter(({ name }) => !properties.has(name));
  schema.properties = [...properties.values(), ...undeclared, ...(found.hasShapes ? [shape] : [])];
}

function crsOf({ crs, wkt }: GeometrySpec, fileName: string, source: Source): CrsFinding {
  if (source.crs !== undefined) return chosenCrs(source.crs);
  const stated = crs ?? wkt;
  return stated
    ? identifyCrs(stated, fileName)
    : unknownCrs(`${fileName} has no spatial reference.`);
}
