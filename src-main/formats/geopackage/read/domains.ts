// GeoPackage's schema extension: titles, descriptions and shared domains of columns.
import type { LayerSchema } from '../../../../src-core/data/store';
import type { Code, Property, PropertyType, ValueType } from '../../../../src-core/model/project';
import { takesConstraint } from '../../../../src-core/constraints/table';
import { freeName } from '../../../../src-core/util/text';
import { patternOfGlob, scalarOf, setBound, type Tell } from './rules';
import type { SqliteFile } from '../../../pipeline/sqlite';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';

const CONSTRAINTS = 'gpkg_data_column_constraints';

export function applyDataColumns(
  db: SqliteFile,
  table: string,
  schema: LayerSchema,
  tell: Tell,
): void {
  if (!db.has('gpkg_data_columns')) return;
  const rows = db.records(
    ['column_name', 'name', 'title', 'description', 'mime_type', 'constraint_name'],
    `gpkg_data_columns WHERE table_name = ${quoteText(table)} COLLATE NOCASE`,
  );
  const domains = new Map<string, PropertyType | undefined>();
  for (const row of rows) {
    const wanted = row.column_name?.toLowerCase();
    const property = schema.properties.find(({ name }) => name.toLowerCase() === wanted);
    if (!property) continue;
    // GDAL and QGIS keep an alias in "name".
    const title = row.title || row.name;
    if (title && title !== property.name) property.title = title;
    if (row.description) property.description = row.description;
    if (row.mime_type === 'application/json' && property.type === 'text') property.type = 'json';
    if (!row.constraint_name) continue;

    // A shared definition has one type, and a domain may serve columns of several.
    const key = `${property.type} ${row.constraint_name}`;
    if (!domains.has(key)) {
      const domain = domainOf(db, row.constraint_name, property.type!, tell);
      domains.set(key, domain);
      if (domain) {
        const shared = (schema.propertyTypes ??= []);
        domain.name = freeName(domain.name, (name) => shared.some((one) => one.name === name));
        shared.push(domain);
      }
    }
    const domain = domains.get(key);
    if (domain) dropRepeated(property, domain);
    if (!domain) {
      tell(
        `the domain "${row.constraint_name}" is missing or does not suit "${property.name}", and is left out.`,
      );
    } else if (
      (property.values ?? property.min ?? property.max ?? property.pattern) === undefined
    ) {
      property.propertyType = domain.name;
      delete property.type;
    } else {
      // Beside a check of its own, a property could allow more than the shared definition does.
      const { name, description, ...constraints } = domain;
      Object.assign(property, { ...constraints, ...property });
    }
  }
}

/** A check that only enforces the domain says nothing more, and lacks the labels. */
function dropRepeated(property: Property, domain: PropertyType): void {
  const codesOf = ({ values }: PropertyType): string =>
    JSON.stringify(values?.map(({ value }) => value).sort() ?? []);
  if (codesOf(property) === codesOf(domain)) delete property.values;
  for (const key of ['min', 'max'] as const) {
    if (property[key] === domain[key]) delete property[key];
  }
}

function domainOf(
  db: SqliteFile,
  name: string,
  type: ValueType,
  tell: Tell,
): PropertyType | undefined {
  if (!db.has(CONSTRAINTS)) return undefined;
  // Version 1.0 spelled the two flags differently.
  const columns = db.records(['name'], `pragma_table_info('${CONSTRAINTS}')`);
  const flag = columns.some((one) => one.name === 'minIsInclusive')
    ? 'IsInclusive'
    : '_is_inclusive';
  const rowsOf = (constraint: string): Partial<Record<string, string>>[] =>
    db.records(
      ['constraint_type', 'value', 'min', 'max', 'has_min', 'has_max', 'description'],
      `(SELECT *, min${flag} AS has_min, max${flag} AS has_max FROM ${CONSTRAINTS}
        WHERE constraint_name = ${quoteText(constraint)} ORDER BY rowid)`,
    );

  const domain: PropertyType = { name, type };
  const codes = new Map<Code['value'], Code>();
  const rows = rowsOf(name);
  for (const row of rows) {
    const kind = row.constraint_type?.toLowerCase();
    if (kind === 'enum' && takesConstraint(type, 'values')) {
      const value = scalarOf(row.value, type);
      if (value === undefined)
        tell(`the code "${row.value}" of "${name}" is not of type ${type}, and is left out.`);
      else codes.set(value, { value, ...(row.description && { label: row.description }) });
      continue;
    }
    if (kind === 'glob' && type === 'text') {
      domain.pattern = patternOfGlob(row.value ?? '*');
    } else if (kind === 'range' && takesConstraint(type, 'min')) {
      for (const key of ['min', 'max'] as const) {
        // A bound beyond what the type holds, such as infinity, limits nothing.
        const text = row[key];
        if (text) setBound(domain, type, { key, text, inclusive: row[`has_${key}`] !== '0' }, tell);
      }
    } else {
      return undefined;
    }
    if (row.description) domain.description = row.description;
  }
  // GDAL keeps the description of a code list in a constraint of its own.
  const description = rowsOf(`_${name}_domain_description`)[0]?.description;
  if (description) domain.description = description;
  if (codes.size > 0) domain.values = [...codes.values()];
  return rows.length > 0 ? domain : undefined;
}
