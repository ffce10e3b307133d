// Whatever differs after an export and an import of it must be in the export's list of losses.
import { describe, expect, it } from 'vitest';
import { DiagnosticList } from '../../../src-core/model/diagnostic-list';
import { finishDesign } from '../../../src-core/importing/finish';
import { ImportNotes } from '../../../src-core/importing/notes';
import { occurrencesOf, rulesOf } from '../../../src-core/constraints/effective';
import { TypeGraph } from '../../../src-core/targets/selection';
import type { ExportPlan } from '../../../src-core/targets/target';
import { isWithin } from '../../../src-core/model/pointer';
import type { Project, Property, Scalar } from '../../../src-core/model/project';
import {
  pathOfKey,
  resolveTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../../../src-core/model/resolve';
import { INTEGER_RANGES, keyOf } from '../../../src-core/values/convert';
import { compilePattern } from '../../../src-core/values/pattern';
import { readText } from '../../support/designs';
import { CADASTRE, planFor, randomProjects } from '../../support/export-models';

const FILES = {
  xsd: 'a.xsd',
  'json-schema': 'a.json',
  'ogc-schema': 'a.json',
  geotools: 'a.spec',
  csweb: 'a.json',
  postgis: 'a.sql',
};

const NUMBER = /^(?:int|float|decimal)/;
type Excuse = (key: string, original: ResolvedProperty | ResolvedType) => boolean;
const keys =
  (...names: string[]): Excuse =>
  (key) =>
    names.includes(key);

/** What each note that is said once for the whole project accounts for. */
const NOTES: Record<string, Excuse> = {
  'inheritance-dropped': (key, type) =>
    /^(?:extends|abstract)$/.test(key) || (key === 'type itself' && 'abstract' in type),
  'abstract-keys-dropped': keys('of an abstract type'),
  'identity-dropped': (key, one) => key === 'required' && 'generated' in one,
  'abstract-dropped': (key, type) => key === 'type itself' && 'abstract' in type,
  'titles-dropped': (key, { title }) => /^(?:title|description)$/.test(key) && title !== undefined,
  'texts-dropped': keys('title', 'description'),
  'labels-dropped': keys('labels'),
  'keys-dropped': keys('primaryKey'),
  'name-dropped': keys('name'),
  'indexes-dropped': keys('indexes'),
  'generated-dropped': (key, one) =>
    /^(?:generated|required|minOccurs)$/.test(key) && 'generated' in one,
  'nillable-dropped': keys('nillable'),
  'default-geometry-dropped': keys('defaultGeometry'),
  'geometry-dropped': keys('order'),
  'shapes-dropped': (key, one) =>
    /^(?:order|added shape)$/.test(key) || ('type' in one && one.type === 'geometry'),
  'storage-dropped': (key, one) =>
    key === 'type' &&
    'type' in one &&
    (one.list || 'values' in one || !/^(?:float64|datetime|boolean)$/.test(one.type)),
  'numbers-dropped': (key, one) =>
    'type' in one &&
    NUMBER.test(one.type) &&
    (/^(?:type|precision)$/.test(key) || (key === 'scale' && !one.scale)),
};

const PROBES = ['', 'a', 'AB.12', 'ab.12', "'\\", 'é\n🌍', '名称'];
/** Formats replace the characters that they cannot hold in a comment, and tidy its white space. */
const words = (text = '') => text.replace(/[^\p{L}\p{N}]+/gu, ' ').trim();

function factsOf(property: ResolvedProperty): Record<string, unknown> {
  const { type, geometry } = property;
  const rules = rulesOf(property, new DiagnosticList(''));
  const value = (one?: Scalar) =>
    one === undefined ? undefined : NUMBER.test(type) ? String(one) : keyOf(one, type);
  const range = INTEGER_RANGES[type as keyof typeof INTEGER_RANGES]?.map(String);
  const bound = (one: Scalar | undefined, end: number) =>
    value(one) === range?.[end] ? undefined : value(one);
  const { fewest, most } = occurrencesOf(property);
  return {
    type,
    title: property.title || undefined,
    required: property.required,
    minOccurs: Math.max(fewest, 1),
    maxOccurs: most,
    nillable: property.nillable ?? false,
    generated: property.generated ?? false,
    length: rules.length,
    precision: rules.precision,
    scale: rules.scale,
    min: bound(rules.min, 0),
    max: bound(rules.max, 1),
    default: value(rules.default),
    values: rules.codes?.map((code) => value(code.value)).sort(),
    labels: rules.codes?.map((code) => code.label ?? String(code.value)).sort(),
    pattern: PROBES.filter((text) => !rules.pattern || compilePattern(rules.pattern).test(text)),
    unit: property.unit,
    'geometry/type': geometry?.type,
    'geometry/crs': geometry?.crs,
    'geometry/z': geometry?.z,
    'geometry/m': geometry?.m,
    'geometry/valid': geometry?.valid,
  };
}

function uniqueSets(type: ResolvedType): string[][] {
  const indexes = type.indexes.filter(({ unique }) => unique).map(({ properties }) => properties);
  const singles = type.properties.filter(({ unique }) => unique).map(({ name }) => [name]);
  return [type.primaryKey, ...indexes, ...singles].filter((names) => names.length > 0);
}

function unnamedDifferences(project: Project, plan: ExportPlan, result: Project): string[] {
  const unnamed: string[] = [];
  const { names, diagnostics } = plan;
  const isNamedAt = (path: string, codes = /./) =>
    diagnostics.some((one) => codes.test(one.code) && one.path === path);
  const targetOf = (type: string, property?: string) =>
    names.find((one) => one.featureType === type && one.property === property)?.targetName;
  const graph = new TypeGraph(project);
  const readTypes = resolveTypes(result);

  const compare = (
    item: ResolvedProperty | ResolvedType,
    key: string,
    before: unknown,
    after: unknown,
    ...paths: string[]
  ) => {
    if (JSON.stringify(before) === JSON.stringify(after) || paths.some((path) => isNamedAt(path)))
      return;
    if (diagnostics.some(({ code }) => NOTES[code]?.(key, item))) return;
    unnamed.push(`${item.path} ${key}: ${JSON.stringify(before)} became ${JSON.stringify(after)}`);
  };

  for (const type of resolveTypes(project)) {
    const name = targetOf(type.name);
    const read =
      readTypes.find((one) => one.name === name) ??
      (name && readTypes.length === 1 ? readTypes[0] : undefined);
    compare(type, 'type itself', true, read !== undefined, `${type.path}/name`);
    if (!read) continue;
    const renamed = (one: string) => targetOf(type.name, one) ?? one;
    const setOf = (list: string[]) => [...new Set(list)].sort().join();
    const readSets = uniqueSets(read).map(setOf);
    const found = new Set<ResolvedProperty>();
    // GeoJSON has its geometry beside the properties.
    const isApart = diagnostics.some(
      ({ code }) =>
        code === 'shapes-dropped' || (code === 'geometry-dropped' && !type.geometry?.list),
    );
    const keyed = (key: string) => (type.abstract ? 'of an abstract type' : key);

    const visit = (
      property: ResolvedProperty,
      dotted: string,
      among: ResolvedProperty[],
      isInOptional: boolean,
    ) => {
      const at = (key: string) => pathOfKey(property, key.split('/')[0] as keyof Property);
      const target = targetOf(type.name, dotted);
      if (isNamedAt(property.path, /flattened/)) {
        for (const member of property.properties!)
          visit(member, `${dotted}.${member.name}`, among, isInOptional || !property.required);
        return;
      }
      const twin = among.findLast(
        (one) =>
          !found.has(one) &&
          (isApart && property === type.geometry ? one === read.geometry : one.name === target),
      );
      compare(property, 'property itself', true, twin !== undefined, at('geometry'));
      if (!twin) return;
      found.add(twin);
      if (isNamedAt(property.path, /widened/)) return;

      const [before, after] = [factsOf(property), factsOf(twin)];
      const isRetyped = before.type !== after.type;
      for (const key of Object.keys(before)) {
        // A member of an optional object that is spread over columns can be absent with it.
        if (key === 'required' && isInOptional) continue;
        if (key === 'labels' && JSON.stringify(before.values) !== JSON.stringify(after.values))
          continue;
        // Each type spells its values in its own way.
        if (isRetyped && /^(?:min|max|default|values|labels)$/.test(key)) continue;
        const within = key.startsWith('geometry/') ? [at(key) + key.slice('geometry'.length)] : [];
        const ofKey =
          key === 'required' && type.primaryKey.includes(property.name)
            ? [`${type.path}/primaryKey`]
            : [];
        const paths =
          key === 'precision'
            ? [at(key), at('scale')]
            : key === 'scale'
              ? [at(key), at('precision')]
              : [at(key)];
        compare(property, key, before[key], after[key], ...paths, ...within, ...ofKey);
      }
      compare(
        property,
        'description',
        true,
        words(twin.description).includes(words(property.description)),
      );
      const { references } = property;
      // Pointing to an abstract type with one subtype is pointing to that subtype.
      const kind =
        references && graph.concreteKindsOf(graph.find(references.featureType)!)[0]?.name;
      const pointed =
        references && `${targetOf(kind ?? '')}.${targetOf(kind ?? '', references.property)}`;
      const readPointed =
        twin.references && `${twin.references.featureType}.${twin.references.property}`;
      compare(property, keyed('references'), pointed, readPointed, at('references'));
      if (property.unique)
        compare(
          property,
          keyed('unique'),
          true,
          twin.unique || readSets.includes(twin.name),
          at('unique'),
        );
      if (property.type !== 'object' || isNamedAt(at('properties'))) return;
      for (const member of property.properties ?? [])
        visit(member, `${dotted}.${member.name}`, twin.properties ?? [], false);
    };
    for (const property of type.properties) visit(property, property.name, read.properties, false);

    const added = read.properties.filter((one) => !found.has(one));
    for (const one of added)
      compare(type, one.geometry ? 'added shape' : 'added', undefined, one.name);
    compare(
      type,
      'order',
      [...found].filter((one) => read.properties.includes(one)).map((one) => one.name),
      read.properties.filter((one) => found.has(one)).map((one) => one.name),
    );
    compare(type, 'name', name, read.name, `${type.path}/name`);
    compare(type, 'title', type.title, read.title);
    compare(type, 'description', true, words(read.description).includes(words(type.description)));
    compare(
      type,
      'extends',
      type.extends && (targetOf(type.extends) ?? type.extends),
      read.extends,
    );
    compare(type, 'abstract', type.abstract, read.abstract);
    compare(
      type,
      'primaryKey',
      type.primaryKey.map(renamed),
      read.primaryKey,
      `${type.path}/primaryKey`,
    );
    for (const { properties, unique } of type.indexes) {
      const readIndexes = [
        ...read.indexes.map((one) => one.properties),
        ...read.properties.filter((one) => one.indexed || one.geometry).map((one) => [one.name]),
      ];
      const isKept = [...readSets, ...(unique ? [] : readIndexes.map(setOf))].includes(
        setOf(properties.map(renamed)),
      );
      const isListed = diagnostics.some(({ path }) => isWithin(path, `${type.path}/indexes`));
      compare(type, unique ? keyed('unique index') : 'indexes', true, isKept || isListed);
    }
  }
  return unnamed;
}

/** Random projects may contradict themselves; an export needs a sound one. */
const PROJECTS = [
  CADASTRE,
  ...randomProjects(60).map((project) => finishDesign(project, new ImportNotes('random')).project),
];

describe.each(Object.entries(FILES))('an export to %s', (format, fileName) => {
  it('comes back with no difference but those in its list of losses', async () => {
    const unnamed: string[] = [];
    for (const [index, project] of PROJECTS.entries()) {
      const plan = planFor(format, project);
      if (plan.names.length === 0) continue;
      const read = await readText(plan.write(), fileName);
      expect(read.format).toBe(format);
      unnamed.push(
        ...unnamedDifferences(project, plan, read.project).map((one) => `${index} ${one}`),
      );
    }
    expect(unnamed).toEqual([]);
  }, 60_000);

  it('shows differences once its list of losses is taken away', async () => {
    const plan = planFor(format, CADASTRE);
    const { project } = await readText(plan.write(), fileName);
    expect(unnamedDifferences(CADASTRE, { ...plan, diagnostics: [] }, project)).not.toEqual([]);
  });
});
