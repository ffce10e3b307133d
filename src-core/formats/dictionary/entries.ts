// The rows of a dictionary: one for each item of the design.
import { idOf } from '../../editing/lookup';
import { valueAt, type Pointer } from '../../model/pointer';
import type { Named, Project, Property, Scalar } from '../../model/project';
import {
  resolvePropertyTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { TypeGraph, withNested } from '../../targets/selection';
import type { FeatureRule } from '../../model/rules';
import { spellCases, spellNames, spellText } from './cells';
import * as sheets from './sheets';

export interface Entry {
  sheet: sheets.Sheet;
  item: object;
  path: Pointer;
  /** The name of the feature type that the item belongs to. */
  owner?: string;
  /** The names that lead to the property or property type that it is a part of. */
  parents?: string[];
}

export interface Contents {
  types: ResolvedType[];
  sharedTypes: ResolvedProperty[];
}

/** The whole project, or one type with all that it mentions. */
export function contentsOf(
  project: Project,
  typeName: string | undefined,
  findings: DiagnosticList,
): Contents {
  const graph = new TypeGraph(project);
  const types = graph.select(typeName, findings, (type) => [
    graph.find(type.extends),
    ...graph.referencedBy(type),
    ...(type.rules ?? []).map(({ of }) => graph.find(of)),
  ]);
  const sharedTypes = resolvePropertyTypes(project);
  if (typeName === undefined) return { types, sharedTypes };
  const properties = withNested(types.flatMap((type) => type.properties));
  const used = new Set(properties.map(({ sharedPath }) => sharedPath));
  return { types, sharedTypes: sharedTypes.filter(({ path }) => used.has(path)) };
}

export function entriesOf(project: Project, { types, sharedTypes }: Contents): Entry[] {
  const entries: Entry[] = [{ sheet: sheets.PROJECT, item: project, path: '' }];
  const add = (item: Property, path: Pointer, owner?: string, parents: string[] = []): void => {
    const sheet = owner === undefined ? sheets.SHARED_TYPES : sheets.PROPERTIES;
    entries.push({ sheet, item, path, owner, parents });
    const inside = [...parents, item.name];
    item.values?.forEach((code, index) => {
      const codePath = `${path}/values/${index}`;
      entries.push({ sheet: sheets.CODES, item: code, path: codePath, owner, parents: inside });
    });
    item.properties?.forEach((one, index) =>
      add(one, `${path}/properties/${index}`, owner, inside),
    );
  };
  for (const { declared, path, name: owner } of types) {
    entries.push({ sheet: sheets.TYPES, item: declared, path });
    declared.properties.forEach((one, index) => add(one, `${path}/properties/${index}`, owner));
    declared.indexes?.forEach((item, index) =>
      entries.push({ sheet: sheets.INDEXES, item, path: `${path}/indexes/${index}`, owner }),
    );
    declared.rules?.forEach((item, index) =>
      entries.push({ sheet: sheets.RULES, item, path: `${path}/rules/${index}`, owner }),
    );
  }
  for (const { declared, path } of sharedTypes) add(declared, path);
  return entries;
}

export function cellOf({ sheet, item, owner, parents }: Entry, column: sheets.SheetColumn): string {
  if (column === sheets.KIND) return sheet.kind;
  if (!sheet.columns.includes(column)) return '';
  if (column === sheets.OWNER) return spell(owner);
  if (column === sheets.PARENT) return spellNames(parents ?? [], '.');
  if (column === sheets.ID) return spell(idOf(item as Named));
  if (column.kind === 'cases') return spellCases((item as FeatureRule).list?.cases ?? []);
  const value = valueAt(item, column.key ?? '/name') as Scalar | string[] | undefined;
  if (Array.isArray(value)) return spellNames(value, ', ');
  return column.kind === 'flag' && value !== undefined ? (value ? 'yes' : 'no') : spell(value);
}

/** The headings and rows of one sheet. */
export function gridOf(sheet: sheets.Sheet, entries: readonly Entry[]): string[][] {
  const { columns } = sheet;
  const rows = entries.filter((entry) => entry.sheet === sheet);
  return [
    columns.map(({ heading }) => heading),
    ...rows.map((entry) => columns.map((column) => cellOf(entry, column))),
  ];
}

function spell(value: Scalar | undefined): string {
  return value === undefined ? '' : spellText(String(value));
}
