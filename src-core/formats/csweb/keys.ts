// The keys that csWeb and the project file have in common. Any other goes into "csweb" and back.
import { segmentsOf } from '../../model/pointer';
import { projectSchema } from '../../model/file/schema';
import { schemaDiagnostics } from '../../model/file/schema-diagnostics';

export type Plain = Record<string, unknown>;

const keysOf = (definition: string, ...but: string[]): string[] =>
  Object.keys(projectSchema.definitions[definition]?.properties ?? {}).filter(
    (key) => key !== 'csweb' && !but.includes(key),
  );

export const PROPERTY_KEYS = [
  ...['title', 'description', 'section', 'stringFormat', 'visibleInCallOut', 'visibleInTooltip'],
  ...['canEdit', 'isSearchable', 'canStyle', 'canFilter', 'inlineImage', 'filterType', 'minValue'],
  ...['maxValue', 'count', 'calculation', 'categories', 'legendType', 'layerProps', 'subject'],
  ...[
    'target',
    'targetlayers',
    'targetid',
    'targetproperty',
    'targetrelation',
    'languages',
    'legend',
  ],
];
export const TYPE_KEYS = [
  ...['description', 'showAllProperties', 'contourProperty', 'defaultLegendProperty', 'legendExpr'],
  ...['legendItems', 'eventStyle', 'selectActions', 'timelineConfig', 'languages'],
];
export const STYLE_KEYS = keysOf('Style', ...keysOf('Pass'), 'classification', 'passes');
export const LEGEND_KEYS = keysOf('Legend');
export const ENTRY_KEYS = keysOf('LegendEntry');
export const TOTAL_KEYS = keysOf('LegendTotal', 'name');

/** Where each kind of item stands in a project, to have the project's schema judge it. */
const HOMES = {
  property: { depth: 2, wrap: (item: Plain) => ({ propertyTypes: [{ ...item, name: 'a' }] }) },
  type: { depth: 2, wrap: (item: Plain) => inType(item) },
  style: { depth: 3, wrap: (item: Plain) => inType({ style: item }) },
  total: { depth: 4, wrap: (item: Plain) => inType({ legendExpr: [item] }) },
  legend: { depth: 2, wrap: (item: Plain) => ({ legends: { a: item } }) },
  entry: { depth: 4, wrap: (item: Plain) => ({ legends: { a: { legendEntries: [item] } } }) },
};

function inType(item: Plain): Plain {
  return { featureTypes: [{ ...item, name: 'a', properties: [] }] };
}

export function isPlain(value: unknown): value is Plain {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The listed keys whose values the project can hold, with all the others under "csweb". */
export function adopt(raw: Plain, keys: readonly string[], home: keyof typeof HOMES): Plain {
  const { depth, wrap } = HOMES[home];
  const document = { formatVersion: 1, name: 'a', featureTypes: [], ...wrap(pick(raw, keys)) };
  const refused = schemaDiagnostics(document)
    .filter(({ severity }) => severity === 'error')
    .map(({ path }) => segmentsOf(path)[depth]);
  const held = keys.filter((key) => !refused.includes(key));
  const rest = pick(
    raw,
    Object.keys(raw).filter((key) => !held.includes(key)),
  );
  return { ...pick(raw, held), ...(Object.keys(rest).length > 0 && { csweb: rest }) };
}

/** The listed keys, with what was kept under "csweb" wherever they leave room. */
export function release(item: { csweb?: Plain }, keys: readonly string[]): Plain {
  return withKept(pick(item, keys), item.csweb);
}

export function withKept(written: Plain, kept: Plain | undefined): Plain {
  const present = pick(written, Object.keys(written));
  return { ...present, ...kept, ...present };
}

export function keep(item: { csweb?: Plain }, key: string, value: unknown): void {
  if (value !== undefined) item.csweb = { ...item.csweb, [key]: value };
}

export function pick(item: object, keys: readonly string[]): Plain {
  const wanted = new Set(keys);
  return Object.fromEntries(
    Object.entries(item).filter(([key, value]) => wanted.has(key) && value !== undefined),
  );
}

/** Changes each object in a list or map, and leaves anything else as it is. */
export function mapObjects(value: unknown, change: (item: Plain) => unknown): unknown {
  const apply = (item: unknown): unknown => (isPlain(item) ? change(item) : item);
  if (Array.isArray(value)) return value.map(apply);
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, apply(item)]));
}

export function renameKey(item: Plain, from: string, to: string): Plain {
  return Object.fromEntries(
    Object.entries(item).map(([key, value]) => [key === from ? to : key, value]),
  );
}
