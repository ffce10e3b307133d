// A schema, in JSON or YAML, and the files that its $ref lead to.
// https://json-schema.org/draft/2020-12/json-schema-core#section-8.2
import { basename } from '../../util/path';
import { Locator } from '../../importing/locate';
import { ImportNotes } from '../../importing/notes';
import type { ReadContext } from '../../importing/reader';
import { readJsonObject, stringOf, type JsonObject, type JsonValue } from '../json/document';

/** For each schema with a $ref, the root of the file that it points into. */
export type Targets = Map<JsonObject, JsonObject>;

const MOST_FILES = 500;
/** These are known by their address. */
const GEOJSON =
  /geojson\.org\/schema\/\w+\.json$|(?:point|string|polygon|geometry(?:collection)?)GeoJSON\.\w+$/i;

export async function readSchemaFiles(
  text: string,
  context: ReadContext,
  notes: ImportNotes,
): Promise<{ root: JsonObject; targets: Targets }> {
  const root = await parse(text, notes);
  const files = new Map([[context.path ?? '', { root, notes }]]);
  const targets: Targets = new Map();
  const locator = new Locator(context);

  for (const [path, file] of files) {
    const found = new Map<string, JsonObject | undefined>([['', file.root]]);
    const find = async (address: string, from: JsonObject): Promise<JsonObject | undefined> => {
      const known = [...files.values()].find((one) => one.root.get('$id') === address);
      if (known || GEOJSON.test(address)) return known?.root;
      const other = await locator.find(address, path);
      if (!other) return void notes.missing(notes.placeOf(from), address, file.notes.fileName);
      if (files.size >= MOST_FILES)
        throw notes.refuse(undefined, `the schema has over ${MOST_FILES} files.`);
      if (!files.has(other.path)) {
        const own = new ImportNotes(basename(other.path));
        files.set(other.path, { root: await parse(other.text, own), notes: own });
      }
      return files.get(other.path)!.root;
    };
    for (const schema of objectsIn(file.root)) {
      const place = file.notes.placeOf(schema);
      if (place && file.notes !== notes)
        notes.readAt({ ...place, file: file.notes.fileName }, schema);
      const address = stringOf(schema.get('$ref'))?.split('#')[0];
      if (address === undefined) continue;
      if (!found.has(address)) found.set(address, await find(address, schema));
      const target = found.get(address);
      if (target) targets.set(schema, target);
    }
  }
  return { root, targets };
}

async function parse(text: string, notes: ImportNotes): Promise<JsonObject> {
  if (/^\s*(?:\{|\/[/*])/.test(text)) return readJsonObject(text, notes);
  return (await import('./read-yaml')).readYamlObject(text, notes);
}

function objectsIn(root: JsonObject): JsonObject[] {
  const values = new Set<JsonValue>([root]);
  for (const value of values) {
    if (value instanceof Map || Array.isArray(value))
      value.forEach((inner: JsonValue) => values.add(inner));
  }
  return [...values].filter((value) => value instanceof Map);
}
