import {
  featureBatches,
  FeatureSurvey,
  type FeatureLayout,
} from '../../../../src-core/formats/geojson/read/features';
import {
  isJsonObject,
  JsonFault,
  JsonReader,
  printJson,
  type Json,
  type JsonObject,
} from '../../../../src-core/formats/geojson/read/json';
import { isGeometryType } from '../../../../src-core/formats/geojson/read/shapes';
import { withRoom } from '../../../../src-core/util/typed-arrays';
import { InputError } from '../../../../src-core/util/input-error';
import type { Source } from '../../../../src-core/model/project';
import { formatCount } from '../../../../src-core/util/text';
import {
  assumedCrs,
  chosenCrs,
  crsWarnings,
  unknownCrs,
  type CrsFinding,
} from '../../../crs/identify';
import { findCrs } from '../../../crs/catalog';
import { headOf, lineAt, utf8Text, type Utf8Text } from '../../../pipeline/encoding/utf8-text';
import { type DataFile } from '../../../pipeline/files/data-file';
import { Kept } from '../../../pipeline/files/kept';
import { RowWarnings, warning, type RowWarning } from '../../../pipeline/row-warnings';
import { refuseSparse, type SurveyedLayer } from '../../../pipeline/sources/surveyed-store';
import { featureReader, GeoJsonStream } from './stream';
import { collectionWarnings } from './collection';

interface Surveyed {
  layout: FeatureLayout;
  /** Where each feature starts in the file, and after the last one where the text ends. */
  positions: Float64Array;
}

const NOT_FINITE: RowWarning = {
  code: 'number-infinite',
  text: 'NaN or an infinite number is read as no value.',
};

const surveys = new Kept<Surveyed>();

/** The name that a collection states ahead of its features. */
export function collectionName(file: DataFile): string | undefined {
  const reader = new JsonReader(Buffer.from(headOf(file) ?? ''));
  try {
    const members: JsonObject = new Map();
    reader.expect('{');
    for (let key; (key = reader.key()) !== 'features'; reader.expect(',')) {
      members.set(key, reader.value());
    }
    const name = members.get('name');
    return typeof name === 'string' && /^[^\uFFFD]+$/.test(name.trim()) ? name.trim() : undefined;
  } catch (error) {
    if (error instanceof JsonFault) return undefined;
    throw error;
  }
}

export function geoJsonLayer(file: DataFile, name: string, source: Source): SurveyedLayer {
  const text = utf8Text(file, source);
  const key = [file.stamp, source.encoding, source.crs];
  const { layout, positions } = surveys.get(key, () => surveyFile(text, name, source));
  return {
    schema: layout.schema,
    count: layout.count,
    read(query) {
      const featureAt = featureReader(text.file, positions, query.rows?.length ?? layout.count);
      return featureBatches(layout, featureAt, query);
    },
  };
}

function surveyFile(text: Utf8Text, name: string, source: Source): Surveyed {
  const { file } = text;
  const survey = new FeatureSurvey(file.name);
  const statedCrs = new Set<string>();
  let positions: Float64Array = new Float64Array(64);
  const collections: JsonObject[] = [];
  const findings = new RowWarnings(file.name, 'feature');
  const noteCrs = (owner: Json): void => {
    const crs = isJsonObject(owner) ? owner.get('crs') : undefined;
    if (crs && statedCrs.size < 2) statedCrs.add(crsNameOf(crs));
  };
  const stream: GeoJsonStream = new GeoJsonStream(text, {
    feature(value, position, isListed) {
      const fault = isListed && survey.count > 0 ? undefined : faultOf(value);
      if (fault) {
        const line = formatCount(lineAt(file, position));
        throw new InputError(`${file.name} is not GeoJSON: line ${line} ${fault}`);
      }
      positions = withRoom(positions, survey.count + 2);
      positions[survey.count] = position;
      if (stream.reader.hasNotFinite) findings.note(NOT_FINITE, survey.count);
      stream.reader.hasNotFinite = false;
      survey.add(value);
      noteCrs(value);
      if (isJsonObject(value)) noteCrs(value.get('geometry') ?? null);
    },
    collection(members) {
      collections.push(members);
      noteCrs(members);
    },
  });
  stream.walk();
  const [collection] = collections;
  if (survey.count === 0 && !collection) throw new InputError(`${file.name} holds no features.`);
  positions[survey.count] = text.end;

  const finding = crsOf([...statedCrs], survey, file.name, source);
  const layout = survey.finish(name, finding.crs);
  refuseSparse(file, layout.count, layout.fields.size);
  const { schema } = layout;
  const [title, description] = [collection?.get('name'), collection?.get('description')];
  if (typeof title === 'string' && title.trim() && title !== name) schema.title = title;
  if (typeof description === 'string' && description) schema.description = description;
  schema.encoding = text.guess.value;
  schema.guesses.push(text.guess, finding.guess);
  schema.diagnostics.push(
    ...text.diagnostics,
    ...crsWarnings(finding),
    ...findings.diagnostics(),
    ...collectionWarnings(collections, survey.count, file.name),
  );
  if (stream.reader.repeatedKey !== undefined) {
    const fault = `an object has the key "${stream.reader.repeatedKey}" twice`;
    schema.diagnostics.push(
      warning('key-repeated', `${file.name}: ${fault}. The last one counts.`),
    );
  }
  return { layout, positions };
}

function faultOf(value: Json): string | undefined {
  if (isJsonObject(value)) {
    const type = value.get('type');
    if (type === 'Feature' || isGeometryType(type)) return undefined;
    if (type === 'Topology') return 'is TopoJSON. Give it the ending .topojson.';
    if (value.has('attributes')) return 'is Esri JSON. Give the file a name that ends in .json.';
    if (value.has('geometry')) return undefined;
  }
  return 'holds no FeatureCollection, Feature or geometry. Check that it is the right file.';
}

/** GeoJSON of 2008 names a system or links to one; its drafts gave a code. */
function crsNameOf(crs: Json): string {
  const properties = isJsonObject(crs) ? crs.get('properties') : undefined;
  const stated = isJsonObject(properties)
    ? (properties.get('name') ?? properties.get('href') ?? properties.get('code'))
    : crs;
  const name = typeof stated === 'string' ? stated : printJson(stated ?? crs);
  return findCrs(name)?.code ?? name.slice(0, 100);
}

function crsOf(stated: string[], survey: FeatureSurvey, name: string, source: Source): CrsFinding {
  if (source.crs !== undefined) return chosenCrs(source.crs);
  const [first, second] = stated;
  if (second !== undefined) return unknownCrs(`${name} names both ${first} and ${second}.`);
  if (first !== undefined) {
    return (
      assumedCrs(first, `The "crs" member of ${name} names it.`) ??
      unknownCrs(`${name} names the unknown coordinate system "${first}".`)
    );
  }
  const [west, south, east, north] = survey.extent;
  return west < -360 || east > 360 || south < -90.5 || north > 90.5
    ? unknownCrs(`${name} names no coordinate system, and is not in longitude and latitude.`)
    : assumedCrs('EPSG:4326', 'GeoJSON is in longitude and latitude unless it says otherwise.')!;
}
