// How the real type of a column follows an edit, where it is not the one that a plan would give.
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import {
  aspectsToRestate,
  differingAspects,
  isOutdated,
  rulesOfAspects,
} from '../../../src-core/sql/migrate/aspects';
import { isSameFamily } from '../../../src-core/sql/migrate/convert';
import type {
  ColumnEdit,
  ExistingPlan,
  OtherCheck,
  TypeEdit,
} from '../../../src-core/sql/migrate/migration';
import { pairColumns, pairTables } from '../../../src-core/sql/migrate/pairs';
import type { SqlColumn, SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import { dimensionsOf, specOf, storedType } from '../../../src-core/sql/syntax/standard';
import { counted } from '../../../src-core/util/text';
import { partsOf } from '../publish/check-parts';
import type { LiveSchema } from '../publish/live-schema';
import { tokensOf } from '../publish/sql-text';
import type { LiveColumn, LiveTable, LiveType } from '../schema/live-table';

const { identifier } = postgis;
const text = (value: string): string => postgis.literal(value, 'text');

/** The types that every planned check works on. */
const CHECKABLE =
  /^(?:text|character|numeric|smallint|integer|bigint|real|double|date|time(?!.*with time zone)|timestamp|bytea)/;
const SHAPE = /^(.*\.)?(geometry|geography)(?:\((\w+?)Z?M?(?:,(\d+))?\))?$/;
const MULTI: Record<string, string> = {
  CircularString: 'MultiCurve',
  CompoundCurve: 'MultiCurve',
  CurvePolygon: 'MultiSurface',
};
const ASIDE = 'ftstudio_former';

interface Use {
  older: SqlColumn;
  newer: SqlColumn;
  wanted: SqlTable;
  /** Those of its domain. */
  checks: OtherCheck[];
}

/** A domain as an edit leaves it. Its conditions are about VALUE. */
interface Domain {
  base: string;
  notNull: boolean;
  checks: { name: string; condition: string; options?: string; isNew?: boolean }[];
}

export async function typeEditor(
  older: ExistingPlan,
  newer: SqlPlan,
  live: LiveSchema,
): Promise<(edit: ColumnEdit) => TypeEdit> {
  const uses = new Map<string, Use[]>();
  for (const [wanted, table] of pairTables(older.tables, newer.tables)) {
    if (wanted === table) continue;
    for (const [after, before] of pairColumns(table, wanted)) {
      const { table: owner, column } = live.behind(before);
      if (!column.userType?.baseType || column.isInherited) continue;
      const checks: OtherCheck[] = [];
      for (const { name, condition, options } of column.userType.checks) {
        const parts = await partsOf(condition, owner.syntax, () => before.property);
        checks.push({ name, parts, options });
      }
      const { sqlName } = column.userType;
      uses.set(sqlName, [
        ...(uses.get(sqlName) ?? []),
        { older: before, newer: after, wanted, checks },
      ]);
    }
  }

  return (edit) => {
    const { table, column } = live.behind(edit.older);
    const { userType, sqlType } = column;
    if (!userType) return editBuiltIn(sqlType, edit, table);
    if (!userType.baseType) return editEnum(column, userType, edit);
    return editDomain(column, userType, edit, uses.get(userType.sqlName) ?? [], table);
  };
}

function editBuiltIn(real: string, edit: ColumnEdit, table: LiveTable): TypeEdit {
  const { older, newer, changed } = edit;
  if (SHAPE.test(real)) return editShape(real, edit, table);
  const list = newer.storage === 'array' ? '[]' : '';
  const item = real.replace(/\[\]$/, '');
  const isSame = older.sqlType === newer.sqlType;
  const staysText = storedType(newer) === 'text' && older.storage === newer.storage;

  if (/^(?:.*\.)?citext$/.test(item) && staysText) return { type: real, lacksLength: !list };
  if (item.startsWith('character(') && staysText && newer.length) {
    return { type: `character(${newer.length})${list}` };
  }
  const hasOtherRules = rulesOfAspects(changed).length > 0;
  if (isSame && (!hasOtherRules || CHECKABLE.test(item))) return { type: real };
  if (CHECKABLE.test(item))
    return isSameFamily(older, newer) && !changed.has('type') ? { type: newer.sqlType } : {};
  if (item.startsWith('time')) return { loses: 'time zones' };
  return {
    loses: item === 'json' ? 'repeated keys and their order' : `rules and operators as ${item}`,
  };
}

function editShape(
  real: string,
  { older, newer, changed }: ColumnEdit,
  table: LiveTable,
): TypeEdit {
  const [, schema = '', base, realKind, realSrid] = SHAPE.exec(real)!;
  if (!(['kind', 'crs', 'axes'] as const).some((aspect) => changed.has(aspect)))
    return { type: real };
  const srid = changed.has('crs') ? newer.srid : (realSrid ?? newer.srid);

  const isOnlyMoved = !changed.has('kind') && !changed.has('axes') && older.srid && newer.srid;
  if (base === 'geometry' && !realKind && isOnlyMoved) {
    // Before version 2, PostGIS held a column to its SRID by a check.
    const name = identifier(older.name);
    const condition = `(st_srid(${name}) = ${older.srid})`;
    const afterwards = table.checks
      .filter((check) => check.condition === condition)
      .map(
        (check) =>
          `ALTER TABLE ${identifier(table.name)} ADD CONSTRAINT ${identifier(check.name)} CHECK (st_srid(${name}) = ${srid})`,
      );
    return { type: real, afterwards };
  }
  const spec = specOf(newer);
  const multi = spec.type === `Multi${specOf(older).type}` ? MULTI[realKind ?? ''] : undefined;
  const kind = (changed.has('kind') ? multi : realKind) ?? spec.type;
  // EPSG numbers its geographic systems so. A geography holds no others.
  const isOnGlobe = base === 'geography' && (!changed.has('crs') || /^4\d{3}$/.test(String(srid)));
  const type = `${schema}${isOnGlobe ? base : 'geometry'}(${kind}${dimensionsOf(spec)}${srid ? `,${srid}` : ''})`;
  return { type };
}

function editEnum(
  { sqlType }: LiveColumn,
  { sqlName, labels = [], uses }: LiveType,
  { older, newer, changed }: ColumnEdit,
): TypeEdit {
  const codes = newer.rules.codes?.map(({ value }) => String(value));
  const needsText = changed.has('pattern') || newer.lookup || older.sqlType !== newer.sqlType;
  if (!codes || needsText) return {};
  const added = codes.filter((code) => !labels.includes(code));
  const sql = added.map((code) => {
    const next = codes.slice(codes.indexOf(code)).find((one) => labels.includes(one));
    return `ALTER TYPE ${sqlName} ADD VALUE IF NOT EXISTS ${text(code)}${next === undefined ? '' : ` BEFORE ${text(next)}`}`;
  });
  const others = uses > 1 ? ', wherever that is used' : '';
  const message = `Adds ${counted(added.length, 'code')} to the enum type ${sqlName}${others}.`;
  return {
    type: sqlType,
    // An enum cannot lose a label, so a check keeps one out that the design no longer has.
    enforces: labels.every((label) => codes.includes(label)) ? ['values'] : [],
    first: added.length > 0 ? { message, sql } : undefined,
  };
}

/** It is made anew if all that use it change alike. Otherwise the column takes over its rules. */
function editDomain(
  column: LiveColumn,
  type: LiveType,
  edit: ColumnEdit,
  uses: Use[],
  table: LiveTable,
): TypeEdit {
  const { older, newer } = edit;
  const index = uses.findIndex((use) => use.older === older);
  if (column.isInherited) {
    const enforces = rulesOfAspects(edit.changed);
    return { type: column.sqlType, enforces };
  }
  const domains = uses.map((use) => domainAfter(type, use, table));
  const domain = domains[index];
  if (domain === 'unchanged')
    return { type: column.sqlType, lacksLength: newer.storage === 'value' };
  if (!domain || column.sqlType.endsWith('[]')) {
    return type.checks.length > 0 ? { loses: `checks as ${type.name}` } : {};
  }

  const value = `${identifier(older.name)}::${domain.base.replace(/\(.*\)/, '')}`;
  const fits = domain.checks.flatMap(({ condition, isNew }) =>
    isNew ? about(condition, 'VALUE', value) : [],
  );
  const enforces = ['length', 'digits', 'range', 'pattern', 'values'];
  const constraints = (subject: string): string[] =>
    domain.checks.map(
      ({ name, condition }) =>
        `CONSTRAINT ${identifier(name)} CHECK (${about(condition, 'VALUE', subject)})`,
    );
  const isShared =
    uses.length < type.uses ||
    domains.some((one) => JSON.stringify(one) !== JSON.stringify(domain));
  if (isShared) {
    const alter = `ALTER TABLE ${identifier(table.name)}`;
    const name = identifier(older.name);
    const prefixed = domain.checks.map((check) => ({
      ...check,
      name: `${older.name}_${check.name}`,
    }));
    const afterwards = [
      ...prefixed.map(
        ({ name: own, condition, options = '' }) =>
          `${alter} ADD CONSTRAINT ${identifier(own)} CHECK (${about(condition, 'VALUE', name)})${options}`,
      ),
      ...(type.default && !column.default
        ? [`${alter} ALTER COLUMN ${name} SET DEFAULT ${type.default}`]
        : []),
      ...(domain.notNull ? [`${alter} ALTER COLUMN ${name} SET NOT NULL`] : []),
    ];
    return { type: domain.base, isRemade: true, enforces, fits, afterwards };
  }

  const { sqlName } = type;
  const former = identifier(`${ASIDE}_${type.name}`.slice(0, 60));
  const schema = sqlName.slice(0, -identifier(type.name).length);
  const definition = [
    `CREATE DOMAIN ${sqlName} AS ${domain.base}`,
    ...(type.collation ? [`COLLATE ${type.collation}`] : []),
    ...(type.default ? [`DEFAULT ${type.default}`] : []),
    ...(domain.notNull ? ['NOT NULL'] : []),
    ...constraints('VALUE'),
  ];
  const sql = [
    `ALTER DOMAIN ${sqlName} RENAME TO ${former}`,
    definition.join(' '),
    `ALTER DOMAIN ${sqlName} OWNER TO ${type.owner}`,
    ...(type.comment ? [`COMMENT ON DOMAIN ${sqlName} IS ${text(type.comment)}`] : []),
  ];
  const message = `Makes the domain ${type.name} anew as ${domain.base}, with its checks.`;
  return {
    type: column.sqlType,
    isRemade: true,
    enforces,
    fits,
    first: index === 0 ? { message, sql } : undefined,
    afterwards: index === uses.length - 1 ? [`DROP DOMAIN ${schema}${former}`] : [],
  };
}

/** Nothing where the column can no longer be of such a domain. */
function domainAfter(type: LiveType, use: Use, table: LiveTable): Domain | 'unchanged' | undefined {
  const { older, newer, wanted, checks } = use;
  const { declared, propertyType } = newer.property;
  const parts = checks.flatMap((check) => check.parts);
  // A property narrows its shared type by keys of its own.
  const isOwn = (aspect: string): boolean => propertyType !== undefined && aspect in declared;
  const edited = differingAspects(older.property, newer.property).filter(
    (aspect) => !isOwn(aspect),
  );
  const concernsIt = edited.some(
    (aspect) => aspect !== 'required' || (type.notNull && !newer.notNull),
  );
  const resized = older.sqlType !== newer.sqlType && !isOwn('length');
  if (!concernsIt && !resized) return 'unchanged';
  if (!isSameFamily(older, newer) || type.labels) return undefined;

  const changed = aspectsToRestate('value', older.property, newer.property, parts);
  const real = type.baseType!;
  const base = resized
    ? (editBuiltIn(real, { older, newer, changed }, table).type ?? newer.sqlType)
    : real;
  const rest = checks.flatMap(({ name, parts: own, options }) => {
    const kept = own.filter((part) => !isOutdated(part, 'value', changed));
    return kept.length > 0
      ? { name, condition: kept.map(({ sql }) => sql).join(' AND '), options }
      : [];
  });
  const freed = checks.flatMap(({ name }) => (rest.some((one) => one.name === name) ? [] : name));
  const rules = rulesOfAspects(changed);
  const added = wanted.checks
    .filter(({ column, rule }) => column === newer && rules.includes(rule))
    .map(({ rule, condition }) => ({
      name: freed.shift() ?? `${type.name}_${rule}`,
      condition: about(condition, identifier(newer.name), 'VALUE'),
      isNew: true,
    }));
  return { base, notNull: type.notNull && newer.notNull, checks: [...rest, ...added] };
}

function about(condition: string, subject: string, other: string): string {
  const tokens = tokensOf(condition);
  return tokens
    .map((token, at) => (token === subject && tokens[at + 1] !== '(' ? other : token))
    .join('');
}
