// The sheets and columns of a dictionary. Writing, reading and applying one all follow this table.
import type { Pointer } from '../../model/pointer';

export const DICTIONARY = 'Data dictionary';

export type CellKind =
  'text' | 'flag' | 'count' | 'literal' | 'names' | 'type' | 'shape' | 'number' | 'cases';

export interface SheetColumn {
  heading: string;
  /** Where the value stands in the row's item. Absent for a column that says which item it is. */
  key?: Pointer;
  kind: CellKind;
  /** In characters. */
  width: number;
  /** Older dictionaries lack it. */
  isOptional?: boolean;
}

export interface Sheet {
  name: string;
  /** What a row is, which the first column of the one-table form says. */
  kind: string;
  /** The definition in the project file's schema that explains the keys. */
  definition: string;
  columns: SheetColumn[];
  /** A dictionary from before this sheet existed lacks it, and its columns in the one-table form. */
  isOptional?: boolean;
}

function column(heading: string, key?: Pointer, kind: CellKind = 'text', width = 0): SheetColumn {
  return { heading, key, kind, width: Math.max(width, heading.length + 4) };
}

const optional = (one: SheetColumn): SheetColumn => ({ ...one, isOptional: true });

export const KIND = column('Kind');
export const OWNER = column('Feature type', undefined, 'text', 18);
export const PARENT = column('Part of', undefined, 'text', 14);
export const ID = column('Id', undefined, 'text', 18);
export const EXPORTED_NAME = column('Exported name');
export const NAME = column('Name', '/name', 'text', 22);

const DESCRIPTION = column('Description', '/description', 'text', 44);
const TEXTS = [NAME, column('Title', '/title', 'text', 22), DESCRIPTION];
const NAMESPACE = [
  column('Namespace prefix', '/namespace/prefix'),
  column('Namespace URI', '/namespace/uri', 'text', 34),
];
const UNIQUE = column('Unique', '/unique', 'flag');
const CONSTRAINTS = [
  column('Type', '/type', 'type', 11),
  column('Property type', '/propertyType'),
  column('Required', '/required', 'flag'),
  UNIQUE,
  column('Length', '/length', 'count'),
  column('Min', '/min', 'literal', 11),
  column('Max', '/max', 'literal', 11),
  column('Unit', '/unit'),
  column('Default', '/default', 'literal'),
  column('Pattern', '/pattern', 'text', 16),
  column('Precision', '/precision', 'count'),
  column('Scale', '/scale', 'count'),
  column('Fewest values', '/minOccurs', 'count'),
  column('Most values', '/maxOccurs', 'count'),
  column('Refers to type', '/references/featureType'),
  column('Refers to property', '/references/property'),
  column('Shape', '/geometry/type', 'shape', 17),
  column('CRS', '/geometry/crs', 'text', 13),
  column('CRS as WKT', '/geometry/wkt'),
  column('Heights', '/geometry/z', 'flag'),
  column('Measures', '/geometry/m', 'flag'),
  column('Valid shapes', '/geometry/valid', 'flag'),
  column('Indexed', '/indexed', 'flag'),
  column('Nillable', '/nillable', 'flag'),
  column('Generated', '/generated', 'flag'),
  column('Computed as', '/expression', 'text', 30),
  optional(column('Default to', '/defaultTo')),
  optional(column('Time zone', '/timeZone', 'flag')),
  optional(column('On delete', '/references/onDelete')),
  optional(column('On update', '/references/onUpdate')),
];

export const TYPES: Sheet = {
  name: 'Feature types',
  kind: 'feature type',
  definition: 'FeatureType',
  columns: [
    ...TEXTS,
    column('Extends', '/extends', 'text', 16),
    column('Abstract', '/abstract', 'flag'),
    optional(column('Read-only', '/readOnly', 'flag')),
    column('Key', '/primaryKey', 'names', 18),
    column('Default geometry', '/defaultGeometry'),
    ...NAMESPACE,
    ID,
    EXPORTED_NAME,
  ],
};
export const PROPERTIES: Sheet = {
  name: 'Properties',
  kind: 'property',
  definition: 'Property',
  columns: [OWNER, PARENT, ...TEXTS, ...CONSTRAINTS, ID, EXPORTED_NAME],
};
export const SHARED_TYPES: Sheet = {
  name: 'Property types',
  kind: 'property type',
  definition: 'Property',
  columns: PROPERTIES.columns.slice(1),
};
export const CODES: Sheet = {
  name: 'Codes',
  kind: 'code',
  definition: 'Code',
  columns: [
    OWNER,
    PARENT,
    column('Value', '/value', 'literal', 22),
    column('Label', '/label', 'text', 28),
    DESCRIPTION,
  ],
};
export const INDEXES: Sheet = {
  name: 'Indexes',
  kind: 'index',
  definition: 'Index',
  columns: [OWNER, NAME, column('Properties', '/properties', 'names', 34), UNIQUE],
};
export const RULES: Sheet = {
  name: 'Rules',
  kind: 'rule',
  definition: 'FeatureRule',
  isOptional: true,
  columns: [
    OWNER,
    NAME,
    column('Check', '/check', 'text', 44),
    column('When', '/when', 'text', 28),
    column('Message', '/message', 'text', 44),
    column('Severity', '/severity'),
    column('List of', '/list/property'),
    column('Depends on', '/list/by'),
    column('Allowed values', '/list/cases', 'cases', 44),
    column('Spatial', '/spatial'),
    column('Other type', '/of'),
    column('Tolerance', '/tolerance', 'number'),
  ],
};
export const PROJECT: Sheet = {
  name: 'Project',
  kind: 'project',
  definition: 'Project',
  columns: [...TEXTS, ...NAMESPACE],
};

export const SHEETS = [TYPES, PROPERTIES, SHARED_TYPES, CODES, INDEXES, RULES, PROJECT];
export const HELP_SHEET = 'Help';

/** The columns of the one-table form. */
export const ALL_COLUMNS = [
  ...new Set([
    KIND,
    ...[PROPERTIES, CODES, TYPES, INDEXES, RULES]
      .flatMap(({ columns }) => columns)
      .filter((one) => one !== ID && one !== EXPORTED_NAME),
    ID,
    EXPORTED_NAME,
  ]),
];

/** The keys of an item that have cells in its row. */
export function keysIn({ columns }: Sheet): string[] {
  return [...new Set(columns.flatMap(({ key }) => key?.split('/')[1] ?? []))];
}

/** A heading or a sheet's name, whatever its case and spacing. */
export function plainName(text: string): string {
  return text
    .toLowerCase()
    .replace(/[\s_]+/g, ' ')
    .trim();
}

/** A for 0, AB for 27. */
export function columnLetters(index: number): string {
  const letter = String.fromCharCode(65 + (index % 26));
  return index < 26 ? letter : columnLetters(Math.floor(index / 26) - 1) + letter;
}

/** Whether a text starts with the headings of the one-table form. */
export function looksLikeDictionary(text: string): boolean {
  const lines = text.slice(0, 8192).split(/[\r\n]+/, 20);
  return lines.some((line) => {
    const cells = line.split(/[,;\t|]/).map((cell) => plainName(cell.replace(/["']/g, '')));
    const signs = [KIND, OWNER, PARENT, EXPORTED_NAME];
    return signs.filter(({ heading }) => cells.includes(plainName(heading))).length >= 3;
  });
}
