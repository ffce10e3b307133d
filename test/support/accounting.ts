// Walks a file without the app's readers, and looks for each value in what they make of it.
import { readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';
import { scanOf, readLayer } from './layers';

/** A value, and the names of the elements or members that it is in. */
type Found = { names: string[]; text: string };

/** They say how the file is written, not what is in it. */
const SYNTAX =
  /^(?:xmlns.*|xsi:.*|xlink:type|srsName|srsDimension|axisLabels|uomLabels|schemaUrl|decimal|cs|ts|version|creator|boundedBy|bounds|bbox|crs|Schema|timeStamp|number\w+|totalFeatures|geometry_name)$/;

function valuesInXml(text: string): Found[] {
  const found: Found[] = [];
  const names: string[] = [];
  const parser = new SaxesParser();
  const add = (value: string, ...more: string[]) =>
    found.push({ names: [...names, ...more], text: value.trim() });
  parser.on('opentag', ({ name, attributes }) => {
    names.push(name.replace(/.*:/, ''));
    for (const [key, value] of Object.entries(attributes)) {
      const isAnchor =
        /^(?:gml:)?id$/.test(key) &&
        /Collection|Document|Point|Curve|Surface|Polygon|LineString/.test(name);
      if (!isAnchor) add(value, SYNTAX.test(key) ? key : key.replace(/.*:/, ''));
    }
  });
  parser.on('closetag', () => void names.pop());
  parser.on('text', add);
  parser.on('cdata', add);
  parser.write(text).close();
  return found;
}

function valuesInJson(value: unknown, names: string[] = []): Found[] {
  if (value === null || (names.at(-1) === 'type' && !names.includes('properties'))) return [];
  if (typeof value !== 'object') return [{ names, text: String(value) }];
  return Object.entries(value).flatMap(([key, member]) =>
    valuesInJson(member, Array.isArray(value) ? names : [...names, key]),
  );
}

/** The values of an XML or JSON file that are neither read nor in a part that a warning names. */
export async function unaccountedIn(path: string): Promise<string[]> {
  const content = readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  const values = /json$/.test(path) ? valuesInJson(JSON.parse(content)) : valuesInXml(content);
  const { layers, diagnostics } = await scanOf({ path });
  if (layers.length === 0 || values.length === 0)
    throw new Error(`Nothing to compare: ${diagnostics[0]?.message}`);
  const output = new Set<string>();
  const keep = (value: unknown): void => {
    if (typeof value === 'object') return Object.values(value ?? {}).forEach(keep);
    output.add(keyOf(String(value)));
    if (/^[[{]/.test(String(value)) && /[\]}]$/.test(String(value))) keep(parsed(String(value)));
  };
  for (const { source, schema } of layers) {
    const { rows, shapes } = await readLayer(source);
    keep([rows, shapes, schema.name, schema.title, schema.description, schema.properties]);
  }
  const warned = layers
    .flatMap((layer) => layer.diagnostics)
    .filter(({ severity }) => severity === 'warning');
  const named = new Set(
    warned.flatMap(({ message }) => message.split('not read:')[1]?.match(/[\w-]+/g) ?? []),
  );
  const isRead = ({ names, text }: Found) =>
    output.has(keyOf(text)) ||
    (/^(?:coord|coordinates|pos|posList)$/.test(names.at(-1)!) &&
      text.split(/[\s,]+/).every((number) => Number(number) === 0 || output.has(keyOf(number))));
  // A folder is named only to say which of its parts is meant.
  const isNamed = (name: string) =>
    SYNTAX.test(name) ||
    (named.has(name) &&
      !/^(?:Document|Folder|gpx|metadata|extensions|geometry|properties)$/.test(name));
  const lost = values.filter((one) => one.text !== '' && !isRead(one) && !one.names.some(isNamed));
  return [...new Set(lost.map(({ names, text }) => `${names.join('/')}: ${text.slice(0, 40)}`))];
}

/** The same for two spellings of one number or moment. */
function keyOf(text: string): string {
  if (/^\d{4}-\d\d-\d\d[T ]\d/.test(text)) return String(Date.parse(text));
  return text.trim() !== '' && Number.isFinite(Number(text)) ? String(Number(text)) : text.trim();
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}
