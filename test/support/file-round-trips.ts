// Random designs with rows, and what differs when a file of theirs is imported again.
import { join } from 'node:path';
import { sampleFeatures } from '../../src-core/data/sample';
import { DiagnosticList } from '../../src-core/model/diagnostic-list';
import { rulesOf } from '../../src-core/constraints/effective';
import type { Project, Property, Scalar } from '../../src-core/model/project';
import { resolveTypes, type ResolvedProperty } from '../../src-core/model/resolve';
import { INTEGER_RANGES, keyOf } from '../../src-core/values/convert';
import { planFor, projectOf, randomProjects } from './export-models';
import { writeFeatures, type DataFormat } from './exported';
import { imported } from './imported';

/** One type of each random project, with a source of sample rows. */
export function filledModels(count: number, newFolder: () => string) {
  return randomProjects(count).map((random) => {
    const { extends: _, abstract, ...type } = random.featureTypes[0]!;
    const usable = (one: Property): Property[] => {
      const geometry = one.geometry && {
        ...one.geometry,
        crs: 'EPSG:3857',
        z: false,
        valid: false,
      };
      const nested = one.properties?.filter((inner) => inner.type !== 'geometry').flatMap(usable);
      return [
        {
          ...one,
          geometry,
          properties: nested,
          references: undefined,
          maxOccurs: geometry ? undefined : one.maxOccurs,
        },
      ];
    };
    const properties = type.properties.filter(({ name }) => name !== 'shared').flatMap(usable);
    const primaryKey = type.primaryKey?.slice(0, 1);
    const source = { path: 'rows.geojson' };
    const project = projectOf({ ...type, properties, primaryKey, indexes: undefined, source });
    const folder = newFolder();
    const { features } = sampleFeatures(resolveTypes(project)[0]!, { count: 8 });
    writeFeatures(
      join(folder, source.path),
      features.map((one) => [one.values, one.geometry]),
    );
    return { project, folder, features };
  });
}

/** The keys that each note, said once for a whole project, accounts for. */
const NOTES: Record<string, RegExp> = {
  'texts-dropped': /^(?:title|description)$/,
  'generated-dropped': /^generated$/,
  'nillable-dropped': /^nillable$/,
  'indexes-dropped': /^indexed$/,
  'text-padded': /^length of text$/,
  'numbers-dropped': /^(?:type of (?:int|float|decimal).*|precision|scale)$/,
  'key-added': /^unique$/,
  widened: /^type of int/,
  'types-dropped': /^(?:type of .*|scale)$/,
  'titles-dropped': /^(?:title|description)$/,
};

function isStructural({ list, type, nillable }: ResolvedProperty, key: string) {
  return list || type === 'object' || type === 'binary' || (nillable && key === 'required');
}

export async function unnamedDifferences(
  format: DataFormat | 'gml',
  project: Project,
  file: string,
  losses: { code: string; path: string; severity: string }[],
) {
  const { names } = planFor(format, project);
  const [back] = resolveTypes((await imported(file)).project).filter(
    ({ name }) => format !== 'gpkg' || name === names[0]!.targetName,
  );
  const [type] = resolveTypes(project);
  const factsOf = (one: ResolvedProperty, key: string[]) => {
    const rules = rulesOf(one, new DiagnosticList(''));
    const spelled = (value?: Scalar) => (value === undefined ? value : keyOf(value, one.type));
    // An XSD does not repeat the bounds that its type of number has anyway.
    const implied = format === 'gml' ? INTEGER_RANGES[one.type]?.map(String) : undefined;
    const bound = (value: Scalar | undefined, end: number) =>
      String(value) === implied?.[end] ? undefined : spelled(value);
    return {
      [`type of ${one.type}`]: !one.list,
      [`length of ${one.type}`]: rules.length,
      title: one.title === one.name ? undefined : one.title?.toWellFormed(),
      description: one.description?.toWellFormed(),
      required: one.required,
      unique: Boolean(one.unique) || key.join() === one.name,
      generated: Boolean(one.generated),
      nillable: Boolean(one.nillable),
      precision: rules.precision,
      scale: rules.scale,
      pattern: rules.pattern,
      min: bound(rules.min, 0),
      max: bound(rules.max, 1),
      default: spelled(rules.default),
      values: rules.codes?.map(({ value, label }) => [
        spelled(value)?.toWellFormed(),
        label?.toWellFormed(),
      ]),
    } as Record<string, unknown>;
  };
  return type!.properties.flatMap((property) => {
    if (property.type === 'geometry') return [];
    const { targetName } = names.find((one) => one.property === property.name)!;
    const found = back!.properties.find(({ name }) => name === targetName);
    const isNamed = (key: string) =>
      losses.some(
        ({ code, path }) =>
          (path === property.path && /widened|long-numbers/.test(code)) ||
          path === `${property.path}/${key.split(' ')[0]}` ||
          (key === 'unique' && path.endsWith('/primaryKey')) ||
          (code === 'structure-dropped' && isStructural(property, key)) ||
          NOTES[code]?.test(key),
      );
    if (!found) return isNamed('presence') ? [] : `${targetName} is missing`;
    const [before, after] = [factsOf(property, type!.primaryKey), factsOf(found, back!.primaryKey)];
    const changed = Object.keys(before).filter(
      (key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]),
    );
    if (targetName !== property.name) changed.push('name');
    return changed
      .filter((key) => !isNamed(key))
      .map((key) => `${key} of ${targetName}: ${JSON.stringify([before[key], after[key]])}`);
  });
}
