// What the style formats share: which types are drawn, by which rules, under which names.
import type { Pointer } from '../../model/pointer';
import type { Project } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import type { Pass, PassOptions, Rule } from '../../model/style';
import { namesInStyle } from '../../editing/style-names';
import type { Symbolizer } from '../../model/symbolizer';
import { shapeKindsOf } from '../../style/appearance';
import { tryParseFilter, type Filter, type PropertyTypes } from '../../values/cql';
import { hasRules, passesOf } from '../../style/effective';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { TypeGraph } from '../selection';
import type { MappedName, Target, TargetOption } from '../target';
import { mayOverlap } from './exclusive';
import { IconFiles } from './icons';

export interface PlannedRule extends Omit<Rule, 'filter'> {
  /** Passes everything in an else rule. */
  filter: Filter;
  path: Pointer;
}

export interface PlannedPass extends PassOptions {
  rules: PlannedRule[];
  path: Pointer;
}

export interface StyledType {
  type: ResolvedType;
  /** What the target calls the type. */
  layerName: string;
  passes: Pass[];
  planned: PlannedPass[];
  types: PropertyTypes;
  nameOf: (property: string) => string;
  icons: IconFiles;
  findings: DiagnosticList;
}

/** The registry, which the style targets are part of themselves. */
export type TargetList = () => readonly Target[];

/** Each repeats the filters of those before it, so the output grows with the square. */
const MOST_OVERLAPPING = 300;

/** csWeb keys that no symbolizer can say. */
const VIEWER_KEYS = /^(?:selected|model|height|marker$|maxTitleResolution$)/;

export function namesOption(targets: TargetList, usual: string): TargetOption {
  const choices = [{ id: 'design', label: 'This project' }, ...nameSources(targets)]
    .sort((a, b) => Number(b.id === usual) - Number(a.id === usual))
    .map(({ id, label }) => ({ value: id, label }));
  return { key: 'namesOf', label: 'Property names as in', choices };
}

function nameSources(targets: TargetList): Target[] {
  return targets().filter(
    ({ id, group }) => group !== 'Styles' && group !== 'Documents' && id !== 'json',
  );
}

/** The names that the data has where the style is used. */
export function namesFor(
  project: Project,
  typeName: string | undefined,
  namesOf: string,
  targets: TargetList,
  findings: DiagnosticList,
): MappedName[] {
  if (namesOf === 'design') return [];
  const target = nameSources(targets).find(({ id }) => id === namesOf);
  if (target)
    return target.plan(project, { typeName, settings: project.exports?.[namesOf] ?? {} }).names;
  const message = `A style cannot take its names from "${namesOf}". Choose "design", or a format that holds data such as "postgis".`;
  findings.add('error', 'unknown-target', '', message);
  return [];
}

/** `names` in the result are those that the styles use. `keptKeys` are csWeb's that the format has. */
export function planStyles(
  project: Project,
  typeName: string | undefined,
  known: readonly MappedName[],
  findings: DiagnosticList,
  keptKeys?: RegExp,
): { styled: StyledType[]; names: MappedName[]; icons: IconFiles } {
  const selected = new TypeGraph(project).selectConcrete(typeName, findings);
  const drawn = selected.filter((type) => type.geometry);
  for (const type of selected) {
    if (type.geometry) continue;
    const message = `${type.name} has no geometry, so it has no style.`;
    findings.add(drawn.length > 0 ? 'info' : 'warning', 'no-geometry', type.path, message);
  }
  const icons = new IconFiles(findings);
  const names: MappedName[] = [];
  const styled = drawn.map((type): StyledType => {
    const own = known.filter(({ featureType }) => featureType === type.name);
    const mapped = new Map(own.map(({ property, targetName }) => [property, targetName]));
    const passes = passesOf(type, project.legends);
    const types = new Map(type.properties.map((property) => [property.name, property.type]));
    const layerName = mapped.get(undefined) ?? type.name;
    names.push({ path: type.path, featureType: type.name, targetName: layerName });
    names.push(...usedNames(type, passes, mapped, findings));
    reportViewerKeys(type, findings, keptKeys);
    return {
      type,
      layerName,
      passes,
      planned: planPasses(type, passes, findings).map((pass) => withinLimit(pass, types, findings)),
      types,
      nameOf: (property) => mapped.get(property) ?? property,
      icons,
      findings,
    };
  });
  return { styled, names, icons };
}

function usedNames(
  type: ResolvedType,
  passes: Pass[],
  mapped: Map<string | undefined, string>,
  findings: DiagnosticList,
): MappedName[] {
  const needed = namesInStyle({ passes }, '');
  const path = `${type.path}/style`;
  for (const { name, isOptional } of needed) {
    if (isOptional || type.properties.some((property) => property.name === name)) continue;
    const message = `The style of ${type.name} reads "${name}", which is not one of its properties. Name another.`;
    findings.add('warning', 'unknown-property', path, message);
  }
  const used = new Set(needed.map(({ name }) => name));
  return type.properties.flatMap(({ name, path: at }) => {
    if (!used.has(name)) return [];
    const targetName = mapped.get(name) ?? name;
    if (mapped.size > 0 && !mapped.has(name)) {
      const message = `The style of ${type.name} reads "${name}", which the exported data does not have as one column.`;
      findings.add('warning', 'dropped', at, message);
    } else if (targetName !== name) {
      const message = `The style calls "${name}" "${targetName}", as the exported data does.`;
      findings.add('info', 'renamed', `${at}/name`, message);
    }
    return { path: at, featureType: type.name, property: name, targetName };
  });
}

function reportViewerKeys(
  { name, path, style = {} }: ResolvedType,
  findings: DiagnosticList,
  kept?: RegExp,
): void {
  const isRounded = (style.cornerRadius ?? 0) % 50 !== 0;
  for (const key of Object.keys(style)) {
    const isForViewer = VIEWER_KEYS.test(key) || (key === 'cornerRadius' && isRounded);
    if (!isForViewer || kept?.test(key)) continue;
    const message = `${findings.format} leaves out "${key}" of the style of ${name}.`;
    findings.add('warning', 'dropped', `${path}/style/${key}`, message);
  }
}

function planPasses(type: ResolvedType, passes: Pass[], findings: DiagnosticList): PlannedPass[] {
  const root = `${type.path}/style`;
  return passes.map((pass) => {
    const place = type.style?.passes?.indexOf(pass) ?? -1;
    const path = place < 0 ? root : `${root}/passes/${place}`;
    const rules = pass.rules.map((rule, index): PlannedRule => {
      const at = hasRules(type) ? `${path}/rules/${index}` : root;
      const filter = tryParseFilter(rule.else ? '' : (rule.filter ?? ''));
      if (!filter) {
        const message = `A filter in the style of ${type.name} cannot be read. Correct it first.`;
        findings.add('error', 'bad-filter', `${at}/filter`, message);
      }
      return { ...rule, filter: filter ?? { kind: 'constant', value: false }, path: at };
    });
    return { ...pass, rules, path };
  });
}

function withinLimit(
  pass: PlannedPass,
  types: PropertyTypes,
  findings: DiagnosticList,
): PlannedPass {
  if (
    pass.ruleEvaluation !== 'first' ||
    pass.rules.length <= MOST_OVERLAPPING ||
    !mayOverlap(pass, types)
  )
    return pass;
  const message = `Over ${MOST_OVERLAPPING} first-match rules may overlap, which is too many to export. Let every matching rule draw.`;
  findings.add('error', 'too-many-rules', `${pass.path}/ruleEvaluation`, message);
  return { ...pass, ruleEvaluation: 'all' };
}

/** Lists what only GeoServer understands, for the formats that are not SLD. */
export function reportServerOptions({ planned, findings }: StyledType): void {
  const drop = (path: Pointer, what: string): void =>
    findings.add(
      'warning',
      'dropped',
      path,
      `${findings.format} leaves out ${what}. SLD keeps it.`,
    );
  const dropOptions = (
    path: Pointer,
    { vendorOptions = {} }: Pick<Rule, 'vendorOptions'>,
  ): void => {
    for (const [key, value] of Object.entries(vendorOptions)) {
      if (key === 'inclusion' && value === 'legendOnly') drop(path, 'what is only for the legend');
      else if (key !== 'conflictResolution') drop(path, `the option ${key}`);
    }
  };
  for (const pass of planned) {
    dropOptions(pass.path, pass);
    if (pass.transformation) drop(`${pass.path}/transformation`, 'the rendering transformation');
    if (pass.semanticTypes?.length) drop(`${pass.path}/semanticTypes`, 'the semantic type');
    for (const rule of pass.rules) {
      dropOptions(rule.path, rule);
      if (rule.rasterOpacity !== undefined) drop(rule.path, 'the raster symbolizer');
      for (const symbolizer of rule.symbolizers) dropOptions(rule.path, symbolizer);
    }
  }
}

/** For the formats that draw one geometry of a feature, and only as the shape that it is. */
export function reportOtherGeometries({ type, planned, findings }: StyledType): void {
  const shapes = shapeKindsOf(type);
  const suits = ({ kind }: Symbolizer): boolean =>
    kind === 'fill' ? shapes.includes('polygon') : kind !== 'line' || shapes[0] !== 'point';
  for (const { symbolizers, path } of planned.flatMap((pass) => pass.rules)) {
    for (const { kind } of symbolizers.filter((one) => !suits(one))) {
      const message = `${findings.format} leaves out a ${kind}, which cannot draw the ${shapes[0]}s of ${type.name}.`;
      findings.add('warning', 'dropped', path, message);
    }
    for (const { geometry = type.geometry?.name } of symbolizers) {
      if (geometry === type.geometry?.name) continue;
      const message = `${findings.format} draws the default geometry of ${type.name} in place of "${geometry}".`;
      findings.add('warning', 'dropped', path, message);
    }
  }
}
