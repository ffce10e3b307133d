// A GeoPackage's plan in the terms that publishing uses for every database.
import type {
  GpkgColumn,
  GpkgForeignKey,
  GpkgTable,
} from '../../../../src-core/formats/geopackage/plan';
import { planGeopackage } from '../../../../src-core/formats/geopackage/target';
import {
  type Key,
  type SqlColumn,
  type SqlPlan,
  type SqlTable,
} from '../../../../src-core/sql/plan/plan';
import { isStructured } from '../../../../src-core/data/mapping/structured';
import type { Project, Property } from '../../../../src-core/model/project';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';

export interface Layer extends SqlTable {
  /** The table of the type, and then one for each further geometry. */
  parts: [GpkgTable, ...GpkgTable[]];
}

/** A column together with the table that holds it. */
export interface Placed {
  part: GpkgTable;
  column: GpkgColumn;
}

export function planLayers(project: Project, existingNames: ReadonlySet<string>): SqlPlan {
  const { tables, names, diagnostics } = planGeopackage(project, undefined, existingNames);
  const layers = tables
    .filter(({ owner, type }) => !owner && !type.abstract && !type.readOnly)
    .map((main) => layerOf([main, ...tables.filter(({ owner }) => owner === main)]));
  return { project, lookups: [], tables: layers, names, diagnostics };
}

export function layerOf(parts: Layer['parts']): Layer {
  const [{ name, type, indexes, ruleChecks }] = parts;
  const columns = parts.flatMap((part) => part.columns.map(columnOf));
  const named = (wanted: string): SqlColumn[] => columns.filter((one) => one.name === wanted);
  const key = type.primaryKey.flatMap((one) =>
    columns.filter(({ property }) => property.name === one),
  );
  const keys = (unique: boolean): Key[] =>
    indexes
      .filter((index) => index.unique === unique)
      .map((index) => ({ name: index.name, columns: index.columns.flatMap(named) }));
  return {
    name,
    type,
    parts,
    columns,
    comment: type.description,
    primaryKey: key.length > 0 ? { name: `${name}_key`, columns: key } : undefined,
    uniqueKeys: keys(true),
    indexes: keys(false).map((index) => ({ ...index, spatial: false })),
    checks: columns.flatMap((column) =>
      ['length', 'range', 'values'].map((rule) => ({ name: rule, column, rule, condition: '' })),
    ),
    ruleChecks: ruleChecks?.map((check) => ({
      ...check,
      columns: columns.filter(({ property }) => check.source.properties.includes(property)),
    })),
    foreignKeys: relationsOf({ parts }).map(
      ({ columns: [from = ''], table, targets: [column = ''] }) => {
        return { name: from, column: named(from)[0]!, target: { table, column }, late: true };
      },
    ),
  };
}

/** An import does not read all that a GeoPackage has, so such a design may lack things unasked. */
export function isImported({ type }: Layer): boolean {
  return /\.gpkg$/i.test(type.source?.path ?? '');
}

/** Those over one column and those over several. */
export function relationsOf({
  parts: [{ columns, foreignKeys }],
}: Pick<Layer, 'parts'>): GpkgForeignKey[] {
  const single = columns.flatMap(({ name, refersTo }) => {
    if (!refersTo) return [];
    const { column, ...rest } = refersTo;
    return { ...rest, columns: [name], targets: [column] };
  });
  return [...single, ...foreignKeys];
}

/** In the order of the layer's `columns`. */
export function placedIn({ parts }: Layer): Placed[] {
  return parts.flatMap((part) => part.columns.map((column) => ({ part, column })));
}

/** As a property that needs neither a shared type nor a source. */
export function standalone(property: ResolvedProperty): Property {
  const { list, declared, path, sharedPath, inheritedFrom, propertyType, ...rest } = property;
  const { from, expression, nullValues, valueMap, sourceFormat, properties, ...own } = rest;
  return { ...own, properties: properties?.map(standalone) };
}

function columnOf({ name, property, rules, sqlType }: GpkgColumn): SqlColumn {
  return {
    name,
    property,
    rules,
    sqlType,
    parents: [],
    storage: isStructured(property) ? 'json' : 'value',
    notNull: property.required,
    default: property.generated ? undefined : rules.default?.toString(),
    // A file numbers its systems itself, and can hold any.
    srid: property.geometry?.crs === undefined ? undefined : 0,
    comment: property.description,
  };
}
