// https://pro.arcgis.com/en/pro-app/latest/help/data/geodatabases/manage-file-gdb/file-geodatabase-size-and-name-limits.htm
import { DiagnosticList } from '../../model/diagnostic-list';
import type { Project } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { NameScope } from '../../targets/name-scope';
import { describeGeometry, reportNamespaces, reportPresentation } from '../../targets/notes';
import { DATA_FILE, reportStoredAs, requireTypes } from '../../targets/plain-files';
import { TypeGraph } from '../../targets/selection';
import type { ExportRequest, MappedName, Target } from '../../targets/target';
import { claimTargetNames, reportTargetName } from '../../targets/target-names';
import { reportKeys, reportUnstated } from '../../targets/unstated';
import { CHECKED, domainNameOf, GdbDomains, planField } from './fields';
import type { FileGdbPlan, GdbDomain, GdbRelationship, GdbShape, GdbTable } from './plan';
import { planSubtypes } from './subtypes';

/** The field by which a feature class of further shapes points to its table. */
export const OWNER_FIELD = 'OWNER_ID';

const ID = 'filegdb';
const RESERVED =
  /^(?:OBJECTID|ADD|ALTER|AND|AS|ASC|BETWEEN|BY|COLUMN|CREATE|DATE|DELETE|DESC|DROP|EXISTS|FOR|FROM|GROUP|IN|INSERT|INTO|IS|LIKE|NOT|NULL|OR|ORDER|SELECT|SET|TABLE|UPDATE|VALUES|WHERE)$/i;
const WHY_RENAMED = 'that name is taken, reserved or too long, or is not letters, digits and _';

export const filegdbTarget = {
  id: ID,
  label: 'File Geodatabase',
  description: 'An Esri File Geodatabase with domains, subtypes and relationships; .zip packs it',
  extension: 'gdb',
  language: 'text',
  caveat: 'Written and read back with GDAL. Not tested against ArcGIS.',
  ...DATA_FILE,
  plan,
} satisfies Target;

interface Planning {
  project: Project;
  types: ResolvedType[];
  /** Tables and relationships share their names. */
  datasets: NameScope;
  domains: GdbDomains;
  findings: DiagnosticList;
}

function plan(project: Project, { typeName }: ExportRequest): FileGdbPlan {
  const findings = new DiagnosticList('File Geodatabase');
  const graph = new TypeGraph(project);
  const selected = graph.select(typeName, findings, (type) =>
    type.abstract ? graph.concreteKindsOf(type) : graph.referencedBy(type),
  );
  const concrete = selected.filter((type) => !type.abstract);
  const types = concrete.length > 0 ? concrete : selected;
  requireTypes(types, findings);
  const [datasets, domains] = [new NameScope([], 160, true), new GdbDomains()];
  const planning = { project, types, datasets, domains, findings };
  const spell = (name: string): string => legal(name).replace(/^(?=gdb_|sde_|delta_)/i, 't_');
  const tables = claimTargetNames(types, ID, datasets, spell).map((name, index) => {
    reportTargetName(types[index]!, name, ID, findings, () => WHY_RENAMED);
    return tableOf(types[index]!, name, planning);
  });
  const relationships = tables.flatMap((table) => relationshipsOf(table, tables, planning));
  for (const table of tables) reportRest(table, findings);
  reportUnstated(selected, findings, ['inheritance', 'sharing', 'nillable']);
  reportPresentation(types, findings);
  reportNamespaces(project, types, findings);
  return {
    tables,
    domains: [...new Set(tables.flatMap(domainsOf))],
    relationships,
    names: tables.flatMap(namesOf),
    diagnostics: findings.list(),
    write: () => [...tables.map(outlineOf), ...relationships.map(lineOf)].join('\n'),
  };
}

function legal(name: string): string {
  const plain = name.replace(/[^\p{L}\p{M}\p{N}_]|[^\0-\uffff]/gu, '_');
  return RESERVED.test(plain) ? `${plain}_` : plain.replace(/^(?!\p{L})/u, 'f');
}

function objectIdOf({ properties, primaryKey }: ResolvedType): ResolvedProperty | undefined {
  return properties.find(
    ({ name, generated, list, type }) =>
      generated && !list && type.startsWith('int') && primaryKey.join('\0') === name,
  );
}

function tableOf(type: ResolvedType, name: string, planning: Planning): GdbTable {
  const { project, types, domains, findings } = planning;
  const id = objectIdOf(type);
  const scope = new NameScope([], 64, true);
  const spell = (wanted: string): string =>
    wanted === id?.name && /^OBJECTID$/i.test(wanted) ? wanted : legal(wanted);
  const names = claimTargetNames(type.properties, ID, scope, spell);
  const key = { name: id ? names[type.properties.indexOf(id)]! : scope.claim('OBJECTID') };
  const table: GdbTable = {
    name,
    type,
    key: { ...key, property: id },
    fields: [],
    sideClasses: [],
  };
  if (!id) {
    const message = `File Geodatabase gives ${type.name} the object id "${key.name}".`;
    findings.add('info', 'key-added', type.path, message);
  }
  for (const [index, property] of type.properties.entries()) {
    reportTargetName(property, names[index]!, ID, findings, () => WHY_RENAMED);
    if (property.type === 'geometry') addShape(table, { name: names[index]!, property }, planning);
    if (property.type === 'geometry' || property === id) continue;
    const { references } = property;
    const target = types.find((one) => one.name === references?.featureType);
    const isId = target && !property.list && objectIdOf(target)?.name === references!.property;
    const { allowed, ...field } = planField(property, names[index]!, Boolean(isId), findings);
    const wanted = domainNameOf(field, name);
    const { description } = project.propertyTypes?.find((one) => one.name === wanted) ?? {};
    if (allowed) field.domain = domains.add({ ...allowed, name: wanted, description });
    table.fields.push(field);
  }
  table.subtypes = planSubtypes(table, project, domains, findings);
  return table;
}

/** A feature class has one shape, and all its shapes are points, lines or polygons. */
function addShape(table: GdbTable, shape: GdbShape, { datasets, findings }: Planning): void {
  const { property } = shape;
  const { type = 'Geometry', valid } = property.geometry ?? {};
  if (property.list) reportStoredAs(property, 'a single shape', findings);
  if (valid) findings.unenforced(property, 'geometry', CHECKED);
  const grid = 'File Geodatabase rounds coordinates, heights and measures to about 0.1 mm.';
  findings.note('rounded', property.path, grid);
  if (type === 'LineString' || type === 'Polygon') {
    const message = 'In a File Geodatabase any line or polygon may have several parts.';
    findings.note('widened', property.path, message);
  }
  const isMixed = type.startsWith('Geometry');
  if (!isMixed && property === table.type.geometry) return void (table.shape = shape);
  const parts = isMixed ? (['point', 'line', 'polygon'] as const) : [undefined];
  const classes = parts.map((part) => {
    const name = datasets.claim([table.name, shape.name, part].filter(Boolean).join('_'));
    return { name, shape: { ...shape, part } };
  });
  table.sideClasses.push(...classes);
  const message = `A feature class has one kind of shape, so ${property.name} goes to ${classes.map(({ name }) => `"${name}"`).join(', ')}, related to ${table.name} by "${OWNER_FIELD}".`;
  findings.add('warning', 'split', property.path, message);
}

function relationshipsOf(
  table: GdbTable,
  tables: GdbTable[],
  { datasets, findings }: Planning,
): GdbRelationship[] {
  const found = table.sideClasses.map(({ name }) => ({
    name: datasets.claim(`${name}_rel`),
    origin: { table: table.name, field: table.key.name },
    destination: { table: name, field: OWNER_FIELD },
    isOneToOne: true,
    isComposite: true,
  }));
  for (const { name, property, type } of columnsOf(table)) {
    if (!property.references) continue;
    const { featureType, property: keyName, onDelete, onUpdate } = property.references;
    const origin = tables.find((one) => one.type.name === featureType);
    const key = origin && columnsOf(origin).find((one) => one.property.name === keyName);
    if (!key || property.list || key.type !== type || type === 'Date' || type === 'Blob') {
      const why = 'A relationship joins two tables by numbers, texts or GUIDs of one type.';
      findings.dropped(property, 'references', why);
      continue;
    }
    // A row has at most one owner.
    const isOwned = found.some((one) => one.isComposite && one.destination.table === table.name);
    const isComposite = onDelete === 'cascade' && !isOwned;
    const message =
      'A relationship in a File Geodatabase does not refuse a key that points nowhere.';
    findings.note('relations-not-enforced', property.path, message);
    if (onUpdate || (onDelete && onDelete !== 'set-null' && !isComposite)) {
      const lost = `File Geodatabase leaves out the on-delete or on-update action of ${property.name}.`;
      findings.add('warning', 'dropped', property.path, lost);
    }
    found.push({
      name: datasets.claim(`${table.name}_${name}_rel`),
      origin: { table: origin.name, field: key.name },
      destination: { table: table.name, field: name },
      isOneToOne: Boolean(property.unique) || property === table.key.property,
      isComposite,
    });
  }
  return found;
}

function domainsOf({ fields, subtypes }: GdbTable): GdbDomain[] {
  return [
    ...fields.flatMap(({ domain }) => domain ?? []),
    ...(subtypes?.cases.flatMap(({ domains }) => [...domains.values()]) ?? []),
  ];
}

/** The fields, and the object id where that is a property. */
function columnsOf({ key: { name, property }, fields }: GdbTable): GdbTable['fields'] {
  return property ? [{ name, property, type: 'Integer' }, ...fields] : fields;
}

function reportRest({ type, key, fields }: GdbTable, findings: DiagnosticList): void {
  reportKeys(key.property ? { ...type, primaryKey: [] } : type, findings, CHECKED);
  for (const { property } of fields)
    if (property.unique) findings.unenforced(property, 'unique', CHECKED);
  for (const { properties } of type.foreignKeys ?? []) {
    const message = `File Geodatabase leaves out the relation on ${properties.join(', ')}: a relationship has one key field.`;
    findings.add('warning', 'dropped', `${type.path}/foreignKeys`, message);
  }
  for (const [at, what] of (type.notKept ?? []).entries()) {
    const message = `A new table lacks ${what}, which the table behind ${type.name} has.`;
    findings.add('warning', 'dropped', `${type.path}/notKept/${at}`, message);
  }
  const note = (code: string, isUsed: unknown, what: string): void => {
    const message = `File Geodatabase is written without ${what}; they stay in the project.`;
    if (isUsed) findings.note(code, type.path, message);
  };
  const isIndexed = type.indexes.length > 0 || type.properties.some(({ indexed }) => indexed);
  note('indexes-dropped', isIndexed, 'attribute indexes');
  const texts = [type, ...type.properties.flatMap((one) => [one, ...(one.values ?? [])])];
  note(
    'texts-dropped',
    texts.some(({ description }) => description),
    'descriptions',
  );
  note('read-only-dropped', type.readOnly, 'read-only marks');
}

function namesOf(table: GdbTable): MappedName[] {
  const { type, name, shape, sideClasses } = table;
  const shapes = [...(shape ? [shape] : []), ...sideClasses.map((one) => one.shape)];
  const members = new Map([...columnsOf(table), ...shapes].map((one) => [one.property, one.name]));
  return [
    { path: type.path, featureType: type.name, targetName: name },
    ...[...members].map(([{ path, name: property }, targetName]) => {
      return { path, featureType: type.name, property, targetName };
    }),
  ];
}

function outlineOf({ name, key, fields, shape, sideClasses, subtypes }: GdbTable): string {
  const lines = fields.map((field) =>
    [
      `${field.name}: ${field.type}${field.length ? `(${field.length})` : ''}`,
      field.property.required && 'not null',
      field.default !== undefined && `default ${JSON.stringify(field.default)}`,
      field.domain && `domain ${field.domain.name}`,
      field === subtypes?.field && 'subtypes',
    ]
      .filter(Boolean)
      .join(', '),
  );
  const kind = shape?.property.geometry ? describeGeometry(shape.property.geometry) : 'Table';
  const sides = sideClasses.map((side) => `${side.shape.name}: in the feature class ${side.name}`);
  return `${[`${name}: ${kind}`, `${key.name}: object id`, ...lines, ...sides].join('\n  ')}\n`;
}

function lineOf({ name, origin, destination }: GdbRelationship): string {
  return `${name}: ${destination.table}.${destination.field} points to ${origin.table}.${origin.field}\n`;
}
