// Reads a csWeb resource file, or the types in a csWeb project or in GeoJSON.
import { without } from '../../editing/lookup';
import type { FeatureType, Project, Property, PropertyType } from '../../model/project';
import { mentionsIn } from '../../editing/references';
import {
  listOf,
  objectOf,
  plainOf,
  readJsonObject,
  stringOf,
  type JsonObject,
} from '../json/document';
import { NotADesign, type Design, type ReadContext } from '../../importing/reader';
import { finishDesign, type Rescue } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import { keep, type Plain } from './keys';
import { readLegend, readProperty } from './read-property';
import { fitToValues, surveyRows, typeOfValues, type Rows } from './read-rows';
import { addProperty, geometryOf, nameTemplateOf, readType, sharedPartOf } from './read-type';

const MAPS = ['featureTypes', 'propertyTypeData', 'legends'];
const GEOJSON_MEMBERS = ['type', 'features', 'crs', 'bbox'];
const CSWEB_KEYS = new Map([
  ['default', 'defaultValue'],
  ['min', 'min'],
  ['max', 'max'],
  ['expression', 'expression'],
]);

/** What the design would call an error stays with its item, and goes back into a csWeb export. */
const rescue: Rescue = (owner, key, value) => {
  if (CSWEB_KEYS.has(key)) keep(owner, CSWEB_KEYS.get(key)!, value);
  return CSWEB_KEYS.has(key);
};

export function readCsWeb(text: string, { fileName, path }: ReadContext): Design {
  const notes = new ImportNotes(fileName);
  const root = readJsonObject(text, notes);
  if (!MAPS.some((key) => objectOf(root.get(key)))) {
    throw new NotADesign(`${fileName} has no "featureTypes" or "propertyTypeData" at its top.`);
  }
  const rows = root.has('features') ? surveyRows(root) : undefined;
  const definitions = new Definitions(entriesOf(root, 'propertyTypeData', notes), notes);
  const entries = entriesOf(root, 'featureTypes', notes);
  const featureTypes = entries.map(([name, raw]) => {
    const hasRows = entries.length === 1 || rows?.typeIds.has(name);
    const type = definitions.featureType(name, raw, hasRows ? rows : undefined);
    return rows && hasRows && path ? Object.assign(type, { source: { path } }) : type;
  });
  if (featureTypes.filter(({ source }) => source).length > 1) {
    notes.lost(
      undefined,
      'Its features have several types, and each of those types reads all of them.',
    );
  }
  const legends = entriesOf(root, 'legends', notes).map(
    ([id, raw]) => [id, readLegend(plainOf(raw) as Plain)] as const,
  );

  const [title, description] = ['title', 'description'].map((key) => stringOf(root.get(key)));
  const draft: Omit<Project, 'formatVersion' | 'name'> = {
    title,
    description,
    propertyTypes: definitions.shared(),
    featureTypes,
    legends: legends.length > 0 ? Object.fromEntries(legends) : undefined,
  };
  for (const [key, value] of root) {
    const isRead = MAPS.includes(key)
      ? value instanceof Map
      : /^(?:title|description)$/.test(key) && typeof value === 'string';
    if (!isRead && !(rows && GEOJSON_MEMBERS.includes(key))) keep(draft, key, plainOf(value));
  }
  return finishDesign(draft, notes, rescue);
}

function entriesOf(root: JsonObject, key: string, notes: ImportNotes): [string, JsonObject][] {
  const map = objectOf(root.get(key));
  return [...(map ?? [])].flatMap(([name, value]): [string, JsonObject][] => {
    if (value instanceof Map) return [[name, value]];
    notes.lost(notes.placeOf(map!), `"${name}" in ${key} is not an object, so it is left out.`);
    return [];
  });
}

/** The property types of a file, and the feature types that are made of them. */
class Definitions {
  private readonly byKey = new Map<string, Property>();
  private readonly keyOfLabel = new Map<string, string>();
  private readonly used = new Set<string>();

  constructor(
    entries: [string, JsonObject][],
    private readonly notes: ImportNotes,
  ) {
    for (const [key, raw] of entries) {
      const property = this.read(raw, key);
      this.byKey.set(key, property);
      if (key === property.name || !this.keyOfLabel.has(property.name))
        this.keyOfLabel.set(property.name, key);
    }
  }

  /** Call it last: a definition that no feature type uses keeps all that it says itself. */
  shared(): PropertyType[] {
    return [...this.byKey].map(([key, property]) => {
      const shared = { ...sharedPartOf(property), name: key };
      if (!this.used.has(key)) {
        if (key !== property.name) keep(shared, 'label', property.name);
        keep(shared, 'expression', property.expression);
        keep(shared, 'stringFormat', nameTemplateOf(property));
      }
      return this.notes.readAt(this.notes.placeOf(property), shared);
    });
  }

  featureType(name: string, raw: JsonObject, rows: Rows | undefined): FeatureType {
    const { notes } = this;
    const place = notes.placeOf(raw);
    const type = notes.readAt(
      place,
      readType(name, notes.readAt(place, plainOf(raw) as Plain), notes),
    );
    const names = new Set<string>();
    const add = (declared: Property, key?: string): void => {
      notes.step(place);
      const fitted = fitToValues(declared, rows?.fields.get(declared.name) ?? [], notes);
      const isShared = key !== undefined && fitted === declared;
      if (isShared) this.used.add(key);
      const content = isShared ? { name: fitted.name, propertyType: key } : sharedPartOf(fitted);
      const property = without({ ...content, expression: fitted.expression }, []);
      addProperty(type, notes.readAt(notes.placeOf(declared) ?? place, property), names);
      type.nameTemplate ??= nameTemplateOf(fitted);
    };
    const addByKey = (key: string | undefined, bare: Property): void => {
      const definition = key === undefined ? undefined : this.byKey.get(key);
      add(definition ?? bare, definition && key);
    };

    const keys = stringOf(raw.get('propertyTypeKeys'))
      ?.split(/[;,]/)
      .map((key) => key.trim());
    for (const key of new Set(keys?.filter(Boolean))) addByKey(key, { name: key, type: 'text' });
    for (const inline of listOf(raw.get('propertyTypeData')))
      if (inline instanceof Map) add(this.read(inline, ''));
    const listed = [...names];

    // Fields of the rows, and those that expressions read, exist though the call-out leaves them out.
    const addUnlisted = (label: string, valueType: Property['type']): void => {
      if (!names.has(label)) addByKey(this.keyOfLabel.get(label), { name: label, type: valueType });
    };
    for (const [label, values] of rows?.fields ?? []) addUnlisted(label, typeOfValues(values));
    for (let before = -1; before < names.size;) {
      before = names.size;
      for (const label of missingOperands(type)) addUnlisted(label, 'json');
    }
    if (names.size > listed.length && listed.length > 0) type.propertyOrder = listed;
    if (rows) {
      const absent = type.properties.filter(
        (one) => !one.expression && !rows.fields.has(one.from ?? one.name),
      );
      if (absent.length > 0)
        notes.note(place, `No feature has ${absent.map((one) => one.name).join(', ')}.`);
    }
    const geometry = geometryOf(type, names);
    type.properties.push({ ...geometry, geometry: rows?.geometry ?? geometry.geometry });
    return type;
  }

  private read(raw: JsonObject, key: string): Property {
    return this.notes.readAt(this.notes.placeOf(raw), readProperty(plainOf(raw) as Plain, key));
  }
}

function missingOperands({ name, properties }: FeatureType): string[] {
  return mentionsIn({ formatVersion: 1, name, featureTypes: [{ name, properties }] })
    .filter(({ path, definition }) => definition === undefined && path.endsWith('/expression'))
    .map((mention) => mention.name);
}
