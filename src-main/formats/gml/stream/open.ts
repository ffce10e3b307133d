// Opens GML through the binding of the type that reads it, or else through the XSD that it names.
import { basename } from 'node:path';
import type { DataStore, LayerSchema, SourceOfType } from '../../../../src-core/data/store';
import {
  allParts,
  leavesOf,
  localName,
  NIL_REASON,
  withStandardParts,
} from '../../../../src-core/formats/xsd/binding';
import type { Diagnostic } from '../../../../src-core/model/diagnostic';
import type { FeatureType, Property } from '../../../../src-core/model/project';
import { resolveTypes, type ResolvedProperty } from '../../../../src-core/model/resolve';
import type { XmlBinding } from '../../../../src-core/model/xml-binding';
import { InputError } from '../../../../src-core/util/input-error';
import { chosenCrs, crsWarnings, identifyCrs, unknownCrs } from '../../../crs/identify';
import { asUtf8, startOfXml } from '../../../pipeline/encoding/xml-text';
import { openDataFile, type DataFile } from '../../../pipeline/files/data-file';
import { Kept } from '../../../pipeline/files/kept';
import { warning } from '../../../pipeline/row-warnings';
import { declaredIn } from '../../../pipeline/sources/declared';
import { SurveyedStore, type LayerOpeners } from '../../../pipeline/sources/surveyed-store';
import { scratchFolder } from '../../../system/scratch';
import { schemaFileOf } from '../schema-file';
import { readLayer } from './layer';
import { surveyDocument, type LayerSurvey, type Survey } from './survey';

/** A type to read, with its properties where its XSD is at hand. */
type Wanted = Partial<FeatureType> & { name: string; xml: XmlBinding };

const surveys = new Kept<Survey>();

/** Absent for a document without an XSD, or with more in it than its XSD describes. */
export async function openThroughBinding(
  path: string,
  source: SourceOfType,
): Promise<DataStore | undefined> {
  const { xml, isFlat } = source.readBy ?? {};
  const { types, diagnostics } = xml
    ? { types: [{ name: source.layer ?? localName(xml.element), xml }], diagnostics: [] }
    : await typesOfSchema(path);
  const bindings = types.map((type) => type.xml);
  // A design without nesting has the fields that GDAL flattens a nested document into.
  const isNested = bindings.some(({ parts }) =>
    allParts(parts).some((part) => part.parts && !part.group),
  );
  if (types.length === 0 || (!xml && isFlat && isNested)) return undefined;

  const file = await openAsUtf8(path, source.encoding);
  let store: DataStore | undefined;
  try {
    const survey = surveys.get([file.stamp, bindings], () => surveyDocument(file, bindings));
    const filled = types.filter((type) => survey.layers.get(type.xml.element)!.count > 0);
    // A type with a binding may also be filled from GML of another schema.
    if (survey.hasMore && (!xml || (filled.length === 0 && !survey.hasSiblings))) return undefined;
    const openers: LayerOpeners = new Map();
    for (const type of types) {
      if (filled.length > 0 && !filled.includes(type) && type.name !== source.layer) continue;
      openers.set(type.name, () => {
        const layer = survey.layers.get(type.xml.element)!;
        const schema = describe(type, layer, file, source);
        schema.diagnostics.push(...diagnostics);
        const read = { file, binding: type.xml, survey, schema };
        return { schema, count: layer.count, read: (query) => readLayer(read, query) };
      });
    }
    return (store = new SurveyedStore(openers, file.close));
  } finally {
    if (!store) file.close();
  }
}

async function typesOfSchema(
  path: string,
): Promise<{ types: Wanted[]; diagnostics: Diagnostic[] }> {
  const { design, diagnostics } = await declaredIn(
    await schemaFileOf(path, startOfXml(path).start),
  );
  const types = (design ? resolveTypes(design) : []).flatMap((type): Wanted[] => {
    const { name, title, description, xml, namespace = design!.namespace } = type;
    return xml
      ? [{ name, title, description, namespace, xml, properties: type.properties.map(standalone) }]
      : [];
  });
  return { types, diagnostics };
}

/** A layer brings no shared types, supertypes or related types with it. */
function standalone(property: ResolvedProperty): Property {
  const { declared, path, sharedPath, inheritedFrom, list, propertyType, references, ...own } =
    property;
  const nested = own.properties?.map(standalone);
  const entries = Object.entries({
    ...own,
    properties: nested,
    required: own.required || undefined,
  });
  return Object.fromEntries(
    entries.filter(([, value]) => value !== undefined),
  ) as object as Property;
}

async function openAsUtf8(path: string, encoding: string | undefined): Promise<DataFile> {
  const name = basename(path);
  const file = openDataFile(path, name);
  if (/^utf-?8$/i.test(encoding ?? startOfXml(path).encoding)) return file;
  file.close();
  const folder = await scratchFolder([file.stamp, encoding], async (staged) => {
    if ((await asUtf8(path, staged, encoding)) !== path) return;
    throw new InputError(`${name} declares an encoding that is unknown. Choose its encoding.`);
  });
  return openDataFile(`${folder}/utf-8.xml`, name);
}

function describe(
  type: Wanted,
  layer: LayerSurvey,
  file: DataFile,
  source: SourceOfType,
): LayerSchema {
  const { name, title, description } = type;
  const schema: LayerSchema = {
    name,
    title,
    description,
    properties: fieldsOf(type, layer),
    guesses: [],
    diagnostics: [],
  };
  const tell = (code: string, text: string): number =>
    schema.diagnostics.push(warning(code, `${file.name}: ${text}`));
  for (const field of schema.properties) {
    if (!field.geometry) continue;
    const { systems = [], z } = layer.shapes.get(field.name) ?? {};
    const [first, ...others] = systems;
    const stated = first?.srsName ?? field.geometry.crs;
    const finding = source.crs
      ? chosenCrs(source.crs)
      : stated
        ? identifyCrs(stated, file.name)
        : unknownCrs(`${file.name} states no coordinate system for ${field.name}.`);
    field.geometry = {
      type: field.geometry.type,
      ...finding.crs,
      ...((z ?? field.geometry.z) && { z: true }),
    };
    if (!layer.shapes.has(field.name)) continue;
    if (schema.guesses.length === 0) schema.guesses.push(finding.guess);
    schema.diagnostics.push(...crsWarnings(finding));
    const mixed = new Set(
      others.filter(({ crs }) => crs !== first!.crs).map((one) => one.crs ?? one.srsName),
    );
    if (mixed.size === 0) continue;
    const outcome = [...systems].every(({ crs }) => crs)
      ? `They are converted to ${first!.crs}.`
      : 'Those in an unknown one stay as they are.';
    tell(
      'crs-mixed',
      `${name}.${field.name} also has shapes in ${[...mixed].join(', ')}. ${outcome}`,
    );
  }
  if (layer.unread.size > 0) {
    tell(
      'not-represented',
      `the design of ${name} has no place for ${[...layer.unread].join(', ')}, which is left out.`,
    );
  }
  if (type.properties) schema.design = { type: { ...type, properties: schema.properties } };
  return schema;
}

/** What the binding names. Of what GML lets every feature have, only that which this one uses. */
function fieldsOf({ xml, properties = [] }: Wanted, { filled, count }: LayerSurvey): Property[] {
  const parts = withStandardParts(xml);
  const declared = new Set(allParts(xml.parts).map(({ property }) => property));
  const isId = (name: string): boolean => name === parts[0]!.property && !declared.has(name);
  const isField = (name: string): boolean =>
    declared.has(name) || filled.has(name) || (count === 0 && isId(name));
  const fields: Property[] = leavesOf(parts).flatMap(({ part, most }) =>
    [part, ...(part.attributes ?? [])].flatMap(({ property: name, type, parts: nested, shape }) => {
      if (name === undefined || shape || !isField(name)) return [];
      return {
        name,
        type: nested ? 'object' : (type ?? 'text'),
        ...(most > 1 && { maxOccurs: 'unbounded' as const }),
      };
    }),
  );
  for (const { property, shape, moreShapes } of allParts(parts)) {
    if (shape) fields.push({ name: property!, type: 'geometry', geometry: { type: shape } });
    if (moreShapes) fields.push({ name: moreShapes, type: 'json' });
  }
  if (leavesOf(parts).some(({ part }) => part.nilReason))
    fields.push({ name: NIL_REASON, type: 'object' });
  // What identifies a feature comes first.
  const ids = fields.filter(({ name }) => isId(name));
  return [
    ...new Map(
      [...ids, ...properties, ...fields, ...properties].map((one) => [one.name, one]),
    ).values(),
  ];
}
