import type { DesignReport } from '../../data/profile/report';
import { freeName } from '../../util/text';
import { applyChanges, type Change } from '../../model/change';
import { child, segmentsOf, type Pointer } from '../../model/pointer';
import type { FeatureType, Named, Project } from '../../model/project';
import { allDeclared, mentionsIn, type Mention } from '../references';
import { rebaseSources, sourceFrom } from '../../model/sources';
import { idOf, typeNamed, without } from '../lookup';

export interface MergeOptions {
  /** The feature types to add. Defaults to everything in the design. */
  typeNames?: string[];
  /** For the geometries that have no CRS. */
  crs?: string;
  /** The folder of the project file. Without it, source paths stay absolute. */
  baseDir?: string;
}

/** The new name of each feature type, property type and legend, by its path in the design. */
type Names = Map<Pointer, string>;

/**
 * Adds feature types with the supertypes, related types, property types and legends they need.
 * `typeNames` in the result are the names that the chosen types got.
 */
export function addDesign(
  project: Project,
  design: Pick<DesignReport, 'project' | 'picturesDir'>,
  { typeNames, crs, baseDir }: MergeOptions = {},
): { project: Project; typeNames: string[] } {
  const read = designIn(design, baseDir);
  const given = crs === undefined ? read : withCrs(read, crs);
  const mentions = mentionsIn(given).filter(({ kind }) => kind !== 'property');
  const chosen = (typeNames ?? given.featureTypes.map(({ name }) => name)).map(
    (name) => typeNamed(given, name).path,
  );
  const needed = typeNames && neededBy(chosen, mentions);
  const isNeeded = (path: Pointer): boolean => needed?.has(path) ?? true;

  const names: Names = new Map();
  const legends = new Map(Object.entries(project.legends ?? {}));
  for (const [wanted, legend] of Object.entries(given.legends ?? {})) {
    if (!isNeeded(child('/legends', wanted))) continue;
    const name = freeName(wanted, (one) => legends.has(one) && !isEqual(legends.get(one), legend));
    legends.set(name, legend);
    names.set(child('/legends', wanted), name);
  }
  const claimType = nameClaimer(project.featureTypes, given.featureTypes);
  given.featureTypes.forEach(({ name }, index) => {
    if (isNeeded(`/featureTypes/${index}`)) names.set(`/featureTypes/${index}`, claimType(name));
  });
  const reused = nameSharedTypes(project, given, isNeeded, mentions, names);

  const followed = applyChanges(given, followNames(mentions, names));
  const added = <T extends Named>(items: T[], list: Pointer, present: Named[]): T[] => {
    const ids = new Set(present.map(idOf));
    return items.flatMap((item, index) => {
      const name = names.get(`${list}/${index}`);
      if (name === undefined || reused.has(`${list}/${index}`)) return [];
      const id = freeName(item.id ?? name, (one) => ids.has(one));
      ids.add(id);
      return { ...without(item, ['id']), ...(id !== name && { id }), name };
    });
  };
  const present = project.propertyTypes ?? [];
  const propertyTypes = [
    ...present,
    ...added(followed.propertyTypes ?? [], '/propertyTypes', present),
  ];
  const locales = [...new Set([...(project.locales ?? []), ...(given.locales ?? [])])];

  // An empty project takes over what the design says of itself.
  const isEmpty = project.featureTypes.length + present.length === 0;
  const base = isEmpty
    ? { ...without(given, ['propertyTypes', 'legends']), ...without(project, []) }
    : project;
  const place = (type: FeatureType): FeatureType => {
    const namespace = type.namespace ?? given.namespace;
    return {
      ...without(type, ['namespace']),
      ...(namespace && !isEqual(namespace, base.namespace) && { namespace }),
      ...(type.source && { source: sourceFrom(type.source, baseDir, base.connections) }),
      ...(type.xml && {
        xml: { ...type.xml, schema: sourceFrom({ path: type.xml.schema }, baseDir).path! },
      }),
    };
  };
  const featureTypes = added(followed.featureTypes, '/featureTypes', project.featureTypes);
  return {
    project: {
      ...base,
      ...(given.csweb && { csweb: { ...given.csweb, ...project.csweb } }),
      ...(locales.length > 0 && { locales }),
      ...(propertyTypes.length > 0 && { propertyTypes }),
      featureTypes: [...project.featureTypes, ...featureTypes.map(place)],
      ...(legends.size > 0 && { legends: Object.fromEntries(legends) }),
    },
    typeNames: chosen.map((path) => names.get(path)!),
  };
}

/** Where the geometries without a CRS are written. */
export function geometriesWithoutCrs(project: Project): Pointer[] {
  return allDeclared(project)
    .filter(({ declared: { geometry } }) => geometry && !geometry.crs && !geometry.wkt)
    .map(({ path }) => `${path}/geometry`);
}

function withCrs(project: Project, crs: string): Project {
  const changes = geometriesWithoutCrs(project).map((path) => ({
    path: `${path}/crs`,
    value: crs,
  }));
  return applyChanges(project, changes);
}

/** The feature type, property type or legend that a path lies in. */
function ownerOf(path: Pointer): Pointer {
  return child('', ...segmentsOf(path).slice(0, 2));
}

function neededBy(chosen: Pointer[], mentions: Mention[]): Set<Pointer> {
  const needs = mentionsByOwner(mentions);
  const needed = new Set(chosen);
  for (const path of needed) {
    for (const { definition } of needs.get(path) ?? []) if (definition) needed.add(definition);
  }
  return needed;
}

function mentionsByOwner(mentions: Mention[]): Map<Pointer, Mention[]> {
  const groups = new Map<Pointer, Mention[]>();
  for (const mention of mentions) {
    const owner = ownerOf(mention.path);
    if (!groups.has(owner)) groups.set(owner, []);
    groups.get(owner)!.push(mention);
  }
  return groups;
}

/** Letter case does not set a name apart from those present, because most targets fold it. */
function nameClaimer(present: Named[], arriving: Named[]): (wanted: string) => string {
  const taken = new Set(
    present.flatMap((one) => [one.name, idOf(one)]).map((one) => one.toLowerCase()),
  );
  const promised = new Set(arriving.map(({ name }) => name));
  return (wanted) => {
    const name = freeName(
      wanted,
      (one) => taken.has(one.toLowerCase()) || (one !== wanted && promised.has(one)),
    );
    promised.add(name);
    return name;
  };
}

/** Returns the paths of those that the project has already. */
function nameSharedTypes(
  { propertyTypes: present = [] }: Project,
  given: Project,
  isNeeded: (path: Pointer) => boolean,
  mentions: Mention[],
  names: Names,
): Set<Pointer> {
  const arriving = given.propertyTypes ?? [];
  const claim = nameClaimer(present, arriving);
  const uses = mentionsByOwner(mentions);
  const reused = new Set<Pointer>();
  const seen = new Set<Pointer>();

  // Those that it contains come first: it is equal only if they are.
  const visit = (path: Pointer): void => {
    if (seen.has(path) || !path.startsWith('/propertyTypes/')) return;
    seen.add(path);
    const own = uses.get(path) ?? [];
    for (const { definition } of own) if (definition) visit(definition);
    const index = Number(segmentsOf(path)[1]);
    const shared = applyChanges(given, followNames(own, names)).propertyTypes![index]!;
    const content = without(shared, ['name', 'id']);
    const equal = present.find(
      (other) =>
        [other.name, other.name.replace(/_\d+$/, '')].includes(shared.name) &&
        isEqual(without(other, ['name', 'id']), content),
    );
    if (equal) reused.add(path);
    names.set(path, equal?.name ?? claim(shared.name));
  };
  arriving
    .map((_, index) => `/propertyTypes/${index}`)
    .filter(isNeeded)
    .forEach(visit);
  return reused;
}

function followNames(mentions: Mention[], names: Names): Change[] {
  return mentions.flatMap(({ path, name, definition = '' }) => {
    const value = names.get(definition) ?? name;
    return value === name ? [] : { path, value };
  });
}

/** As JSON, whatever the order of keys. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  const [left, right] = [Object.entries(without(a, [])), new Map(Object.entries(without(b, [])))];
  return (
    Array.isArray(a) === Array.isArray(b) &&
    left.length === right.size &&
    left.every(([key, value]) => isEqual(value, right.get(key)))
  );
}

/** The design as a project in `baseDir` names its pictures. */
export function designIn(
  { project, picturesDir }: Pick<DesignReport, 'project' | 'picturesDir'>,
  baseDir: string | undefined,
): Project {
  return picturesDir && baseDir ? rebaseSources(project, picturesDir, baseDir) : project;
}
