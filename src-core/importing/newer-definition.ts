// Takes a newer version of somebody else's schema, and keeps how the project fills it.
import type { DesignReport } from '../data/profile/report';
import { addDesign, geometriesWithoutCrs } from '../editing/edits/merge';
import { without } from '../editing/lookup';
import { applyChanges, type Change } from '../model/change';
import { effectiveEntry, entryOf, entryPointer, propertiesByPath } from '../model/mapped-paths';
import { child } from '../model/pointer';
import type { Project } from '../model/project';
import { findType, resolveTypes, type ResolvedType } from '../model/resolve';
import { InputError } from '../util/input-error';
import { compareTypes } from '../compare';

/** The project's own, whatever the schema says. */
const KEPT_KEYS = ['id', 'source', 'locked', 'style', 'diagram'] as const;

/** Replaces the types that the design has namesakes of. `notes` lists what changed. */
export function withNewerDefinition(
  project: Project,
  design: DesignReport,
  baseDir: string,
): { project: Project; notes: string[] } {
  const older = resolveTypes(project).filter(({ name }) => findType(design.project, name));
  const typeNames = older.map(({ name }) => name);
  if (older.length === 0) {
    const names = design.project.featureTypes.map(({ name }) => name).join(', ');
    throw new InputError(
      `The project has none of the types of this schema (${names}), so there is nothing to update.`,
    );
  }
  const shared = new Set(design.project.propertyTypes?.map(({ name }) => name));
  const rest = {
    ...project,
    featureTypes: project.featureTypes.filter(({ name }) => !typeNames.includes(name)),
    ...(project.propertyTypes && {
      propertyTypes: project.propertyTypes.filter(({ name }) => !shared.has(name)),
    }),
  };
  const whole = addDesign(rest, design, { baseDir }).project;
  const needed = addDesign(rest, design, { baseDir, typeNames }).project;
  const rank = (name: string): number =>
    project.featureTypes.findIndex((type) => type.name === name) + 1 || Number.MAX_SAFE_INTEGER;
  // Every shared definition comes back, as the project's other types may use it.
  const merged = {
    ...needed,
    ...(whole.propertyTypes && { propertyTypes: whole.propertyTypes }),
    featureTypes: [...needed.featureTypes].sort((a, b) => rank(a.name) - rank(b.name)),
  };
  const kept = older.flatMap((type) => carriedOver(type, findType(merged, type.name)!, merged));
  const updated = applyChanges(merged, kept);

  const newer = typeNames.map((name) => findType(updated, name)!);
  const notes = [
    ...compareTypes(older, newer).flatMap(({ featureType, differences }) =>
      differences.map(({ message }) => `${featureType}: ${message}`),
    ),
    ...newer.flatMap((type) =>
      Object.keys(type.source?.mapping ?? {})
        .filter((path) => !propertiesByPath(type).has(path))
        .map((path) => `${type.name}: The mapping of ${path} is kept, but now fills nothing.`),
    ),
  ];
  return { project: updated, notes };
}

function carriedOver(older: ResolvedType, newer: ResolvedType, project: Project): Change[] {
  const changes: Change[] = KEPT_KEYS.flatMap((key) =>
    older[key] === undefined ? [] : { path: child(newer.path, key), value: older[key] },
  );
  const withoutCrs = geometriesWithoutCrs(project);
  for (const [path, property] of propertiesByPath(newer)) {
    const pointer = withoutCrs.find((one) => one === child(property.path, 'geometry'));
    const { crs, wkt } = propertiesByPath(older).get(path)?.geometry ?? {};
    if (pointer)
      changes.push(
        { path: child(pointer, 'crs'), value: crs },
        { path: child(pointer, 'wkt'), value: wkt },
      );
    // What a property said of its source itself moves to the mapping, where no version can drop it.
    const entry = without(effectiveEntry(older, path), []);
    const isOwn = Object.keys(entry).length > Object.keys(entryOf(older, path) ?? {}).length;
    if (older.source && isOwn && property.expression === undefined)
      changes.push({ path: entryPointer(newer, path), value: entry });
  }
  return changes;
}
