import { isEqual } from '../../editing/edits/merge';
import type { Project } from '../../model/project';
import {
  resolvePropertyTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import { freeName } from '../../util/text';
import { DiagnosticList } from '../../model/diagnostic-list';
import { reportIndexes, reportNamespaces } from '../../targets/notes';
import { plainNames } from '../../targets/plain-names';
import { TypeGraph } from '../../targets/selection';
import type { ExportPlan, ExportRequest, Target } from '../../targets/target';
import { reportKeys, reportUnstated } from '../../targets/unstated';
import {
  isPlain,
  mapObjects,
  pick,
  release,
  renameKey,
  TOTAL_KEYS,
  TYPE_KEYS,
  withKept,
  type Plain,
} from './keys';
import { modeOfShape, NAME_LABEL } from './kinds';
import { legendOfRules, type RuleLegend } from './rule-legend';
import { writeStyle } from './style';
import { writeLegend, writeProperty } from './write-property';

export const cswebTarget: Target = {
  id: 'csweb',
  label: 'csWeb',
  description: 'A csWeb resource file, with call-outs, styles and legends',
  extension: 'csweb.json',
  group: 'Schemas',
  language: 'json',
  scope: 'project',
  options: [],
  plan,
};

interface Context {
  findings: DiagnosticList;
  shared: Map<string, ResolvedProperty>;
  /** The names of the shared property types, which keep them as their keys. */
  reserved: Set<string>;
  /** The property types of the resource, by key. */
  definitions: Map<string, Plain>;
}

function plan(project: Project, { typeName }: ExportRequest): ExportPlan {
  const findings = new DiagnosticList('csWeb');
  const types = new TypeGraph(project).selectConcrete(typeName, findings);
  const shared = new Map(resolvePropertyTypes(project).map((one) => [one.path, one]));
  const reserved = new Set(project.propertyTypes?.map(({ name }) => name));
  const context: Context = { findings, shared, reserved, definitions: new Map() };

  const used = new Set(
    types.flatMap((type) => type.properties.map(({ sharedPath }) => sharedPath)),
  );
  for (const one of typeName === undefined ? shared.values() : []) {
    if (used.has(one.path) || one.type === 'geometry') continue;
    define(writeProperty(one, undefined, findings), [one.name], context, one.name);
  }
  const featureTypes = types.map((type) => [type.name, writeType(type, context)] as const);
  reportUnstated(types, findings, ['inheritance', 'storage', 'generated', 'nillable', 'shapes']);
  reportIndexes(types, findings);
  reportNamespaces(project, types, findings);

  // In the order of the project's property types, because csWeb computes expressions in key order.
  const order = new Map([...shared.values()].map(({ name }, index) => [name, index]));
  const definitions = [...context.definitions].sort(
    ([a], [b]) => (order.get(a) ?? order.size) - (order.get(b) ?? order.size),
  );
  const legends = Object.entries(project.legends ?? {}).map(
    ([id, legend]) => [id, writeLegend(legend)] as const,
  );
  const resource = withKept(
    {
      title: project.title,
      description: project.description,
      featureTypes: Object.fromEntries(featureTypes),
      propertyTypeData: Object.fromEntries(definitions),
      legends: legends.length > 0 ? Object.fromEntries(legends) : undefined,
    },
    project.csweb,
  );
  return {
    names: types.flatMap((type) => plainNames(type, type.geometry)),
    diagnostics: findings.list(),
    write: () => `${JSON.stringify(resource, null, 2)}\n`,
  };
}

function writeType(type: ResolvedType, context: Context): Plain {
  const { name, title, nameTemplate, propertyOrder, languages, legendExpr, csweb: kept } = type;
  const keys = new Map<string, string>();
  const listed = new Set(propertyOrder);
  const coloured = legendFor(type, context.findings);
  for (const property of type.properties) {
    if (property.type === 'geometry') {
      if (property !== type.geometry)
        context.findings.dropped(property, 'geometry', 'A feature has one geometry.');
      continue;
    }
    const definition = writeProperty(
      property,
      context.shared.get(property.sharedPath ?? '')?.csweb,
      context.findings,
    );
    if (property.name === NAME_LABEL && nameTemplate) definition.stringFormat = nameTemplate;
    if (property.name === coloured?.property) definition.legend = coloured.legend;
    const isHidden = propertyOrder !== undefined && !listed.has(property.name);
    if (isHidden) {
      const message =
        'csWeb ties a property to a type only by the call-out; the others are not listed for it.';
      context.findings.note('unlisted', property.path, message);
    }
    // csWeb needs no definition for a field that it neither shows nor computes.
    if (isHidden && !property.sharedPath && Object.keys(definition).length === 2) continue;
    const { propertyType } = property;
    const wanted = [propertyType ?? property.name, property.name, `${name}_${property.name}`];
    keys.set(property.name, define(definition, wanted, context, propertyType));
  }
  const shown = (propertyOrder ?? [...keys.keys()]).flatMap((one) => keys.get(one) ?? []);
  if (nameTemplate && !keys.has(NAME_LABEL)) {
    const definition = {
      label: NAME_LABEL,
      type: 'text',
      stringFormat: nameTemplate,
      visibleInCallOut: false,
    };
    shown.push(define(definition, [NAME_LABEL, `${name}_${NAME_LABEL}`], context));
    const message = `csWeb holds the name template of ${name} in an added, hidden property ${NAME_LABEL}.`;
    context.findings.add('info', 'added', `${type.path}/nameTemplate`, message);
  }
  reportKeys(type, context.findings, 'A viewer does not compare features.');

  return withKept(
    {
      name: title ?? name,
      style: styleOf(type, context.findings),
      propertyTypeKeys: shown.join(';') || undefined,
      defaultLegendProperty: coloured?.property,
      ...pick(type, TYPE_KEYS),
      properties: type.initialValues,
      languages: mapObjects(languages, (texts) => renameKey(texts, 'title', 'name')),
      legendExpr: legendExpr?.map((total) =>
        withKept({ label: total.name }, release(total, TOTAL_KEYS)),
      ),
    },
    kept,
  );
}

/** The legend that stands in for the rules, for a property that has none of its own. */
function legendFor(
  { name, path, style, properties }: ResolvedType,
  findings: DiagnosticList,
): RuleLegend | undefined {
  if (!style?.rules?.length && !style?.passes?.length) return undefined;
  const made = legendOfRules(style.rules ?? []);
  const subject = properties.find((one) => one.name === made?.property);
  const isFree = subject && !subject.legend && !subject.legendType;
  const message = isFree
    ? `csWeb has no rules. The colours of ${name} become a legend of ${subject.name}, in which a value on a bound goes to the lower class; the rest is left out.`
    : `csWeb draws all of ${name} with one symbol, so the rules are left out. Give a property a legend to colour by it.`;
  findings.add('warning', 'dropped', `${path}/style/rules`, message);
  return isFree ? made : undefined;
}

/** csWeb cannot load a type without a style. */
function styleOf({ style = {}, geometry, csweb }: ResolvedType, findings: DiagnosticList): Plain {
  const { crs = 'EPSG:4326', wkt } = geometry?.geometry ?? {};
  if (geometry && (crs !== 'EPSG:4326' || wkt)) {
    findings.dropped(geometry, 'geometry', 'It draws WGS 84 only, so reproject the data.');
  }
  const drawingMode = style.drawingMode ?? modeOfShape(geometry?.geometry?.type);
  return writeStyle({ drawingMode, ...style }, isPlain(csweb?.style) ? csweb.style : undefined);
}

/** The first wanted key that is free or has this very definition. Keys are split on ; and , */
function define(
  definition: Plain,
  wanted: string[],
  { definitions, reserved }: Context,
  sharedName?: string,
): string {
  const isTaken = (key: string): boolean =>
    key in Object.prototype ||
    (definitions.has(key)
      ? !isEqual(definitions.get(key), definition)
      : reserved.has(key) && key !== sharedName);
  const keys = wanted.map((key) => key.replace(/[;,]|^\s|\s$/g, '_'));
  const key = keys.find((one) => !isTaken(one)) ?? freeName(keys.at(-1)!, isTaken);
  definitions.set(key, definition);
  return key;
}
