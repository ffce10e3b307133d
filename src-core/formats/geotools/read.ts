import type { FeatureType, GeometryType, Property } from '../../model/project';
import type { Design, ReadContext } from '../../importing/reader';
import { finishDesign, stemOf } from '../../importing/finish';
import { ImportNotes, type Place } from '../../importing/notes';
import { TYPE_OF_BINDING } from './bindings';
import { specsIn, type Spec } from './specs';

const ANY_CASE = new Map([...TYPE_OF_BINDING.keys()].map((name) => [name.toLowerCase(), name]));

export function readTypeSpecs(text: string, { fileName }: ReadContext): Design {
  const notes = new ImportNotes(fileName);
  const featureTypes = specsIn(text).map((spec) => typeOf(spec, notes));
  if (featureTypes.length > 0) return finishDesign({ featureTypes }, notes);
  throw notes.refuse(undefined, 'it holds no type spec such as *geom:Point:srid=4326,name:String.');
}

function typeOf({ line, name: given = '_', attributes }: Spec, notes: ImportNotes): FeatureType {
  const place = { line };
  const properties = attributes.map((parts) =>
    notes.readAt(place, propertyOf(parts, place, notes)),
  );
  const marked = properties[attributes.findLastIndex(([name]) => name!.startsWith('*'))];
  const isFirst = marked === properties.find(({ type }) => type === 'geometry');

  // As in GeoTools, what stands before the last dot is the namespace.
  const dot = given.lastIndexOf('.');
  const space = given.slice(0, Math.max(dot, 0));
  const uri = space.includes(':') ? space : `urn:${space}`;
  return notes.readAt(place, {
    name: given === '_' ? stemOf(notes.fileName) : given.slice(dot + 1),
    namespace: space ? { prefix: 'app', uri } : undefined,
    defaultGeometry: isFirst ? undefined : marked?.name,
    properties,
  });
}

function propertyOf(
  [marked = '', typed, ...rest]: string[],
  place: Place,
  notes: ImportNotes,
): Property {
  const name = marked.replace(/^\*/, '');
  const written = typed || 'String';
  const binding = TYPE_OF_BINDING.has(written) ? written : ANY_CASE.get(written.toLowerCase());
  if (!binding && !written.includes('.')) {
    const known = 'String, Integer, Long, Double, Boolean, Date, a geometry such as Point';
    throw notes.refuse(
      place,
      `"${written}" of ${name} is not a type. Use ${known}, or a full class name.`,
    );
  }
  if (!binding) notes.lost(place, `The class ${written} of ${name} is read as text.`);
  else if (binding !== written)
    notes.note(place, `GeoTools itself takes ${binding} and not ${written}.`);

  const hints = new Map<string, string | undefined>();
  for (const hint of rest.join(':').split(';')) {
    const [key = '', value] = hint.split('=').map((part) => part.trim());
    if (/^(?:srid|authority|nillable|)$/.test(key)) hints.set(key, value);
    else notes.lost(place, `The hint ${hint.trim()} of ${name} is left out, as GeoTools does.`);
  }
  const type = TYPE_OF_BINDING.get(binding ?? 'String');
  if (type !== 'geometry')
    return { name, type, scale: binding?.endsWith('BigInteger') ? 0 : undefined };
  const srid = hints.get('srid');
  const crs = srid && `${hints.get('authority')?.toUpperCase() ?? 'EPSG'}:${srid}`;
  return { name, type, geometry: { type: binding!.split('.').at(-1) as GeometryType, crs } };
}
