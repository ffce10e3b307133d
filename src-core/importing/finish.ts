// The last step of every reader. Whatever a source says, the design that comes out is sound.
import { checkDesign } from '../editing/checks';
import type { Diagnostic } from '../model/diagnostic';
import { child, parentOf, segmentsOf, valueAt, type Pointer } from '../model/pointer';
import { FORMAT_VERSION, type Named, type Project, type Property } from '../model/project';
import { schemaDiagnostics } from '../model/file/schema-diagnostics';
import { NameScope } from '../targets/name-scope';
import type { Design } from './reader';
import { MOST_NESTING, MOST_PROPERTIES, type ImportNotes, type Place } from './notes';

/** Given a key that is about to go. True when it found the value another home. */
export type Rescue = (owner: object, key: string, value: unknown) => boolean;

const MOST_ROUNDS = 30;
/** A fault in one part of these spoils the whole. */
const WHOLE =
  /^.*?\/(?:references|namespace|primaryKey|indexes\/\d+|(?<=Types\/\d+\/)rules\/\d+|values\/\d+)(?=\/|$)/;
const EMPTY_MEANS_NOTHING = ['values', 'indexes', 'primaryKey', 'propertyTypes'];

export function finishDesign(
  draft: Omit<Project, 'formatVersion' | 'name'>,
  notes: ImportNotes,
  rescue?: Rescue,
): Design {
  const project = { formatVersion: FORMAT_VERSION, name: stemOf(notes.fileName), ...draft };
  tidy(project, notes);
  requireModestSize(project, notes);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    // Mending changes items in place, and the checks remember what they found for each item.
    const current = copyOf(project) as Project;
    const malformed = schemaDiagnostics(current).filter(isError);
    const faults = malformed.length > 0 ? malformed : checkDesign(current).filter(isFault);
    if (faults.length === 0) return { project, diagnostics: notes.list() };
    repair(project, faults, notes, rescue);
    tidy(project, notes);
  }
  throw notes.refuse(undefined, 'its definitions contradict each other. Import a part of it.');
}

/** "roads" for roads.schema.json. */
export function stemOf(fileName: string): string {
  return fileName.replace(/(\.(?:ftype|schema|ogc|csweb))?\.\w+$/i, '') || 'schema';
}

function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  if (typeof value !== 'object' || value === null) return value;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyOf(member)]));
}

function isError({ severity }: Diagnostic): boolean {
  return severity === 'error';
}

function isFault(diagnostic: Diagnostic): boolean {
  return isError(diagnostic) || diagnostic.code === 'unsuitable-constraint';
}

/** Drops the keys that say nothing, and gives each item a name of its own. */
function tidy(item: object, notes: ImportNotes): void {
  const members = item as Record<string, unknown>;
  for (const [key, value] of Object.entries(members)) {
    const isEmptyList = Array.isArray(value) && value.length === 0;
    if (value === undefined || (isEmptyList && EMPTY_MEANS_NOTHING.includes(key))) {
      delete members[key];
    } else if (typeof value === 'object' && value !== null && key !== 'csweb') {
      if (Array.isArray(value) && /^(?:properties|featureTypes|propertyTypes)$/.test(key)) {
        separateNames((value as unknown[]).filter(isNamed), notes);
      }
      tidy(value, notes);
    }
  }
}

function isNamed(item: unknown): item is Named {
  return typeof (item as Named | null)?.name === 'string';
}

function separateNames(items: Named[], notes: ImportNotes): void {
  const wanted = items.map(({ name }) => ({ name, wanted: name || 'unnamed' }));
  new NameScope().claimAll(wanted).forEach((name, index) => rename(items[index]!, name, notes));
}

function rename(item: Named, name: string, notes: ImportNotes): void {
  if (name === item.name) return;
  notes.lost(notes.placeOf(item), `"${item.name}" is empty or taken, so it becomes "${name}".`);
  item.name = name;
}

function requireModestSize(project: Project, notes: ImportNotes): void {
  const shared = new Map(project.propertyTypes?.map((type) => [type.name, type]));
  const types = new Map(project.featureTypes.map((type) => [type.name, type]));
  let count = 0;
  const visit = (properties: Property[] = [], depth = 0): void => {
    for (const property of properties) {
      if (++count > MOST_PROPERTIES) throw notes.tooLarge();
      if (depth > MOST_NESTING) {
        const message = `${property.name} is nested over ${MOST_NESTING} deep. Flatten it.`;
        throw notes.refuse(notes.placeOf(property), message);
      }
      visit(property.properties ?? shared.get(property.propertyType ?? '')?.properties, depth + 1);
    }
  };
  visit(project.propertyTypes);
  for (const type of project.featureTypes) {
    const lineage = new Set([type]);
    for (const owner of lineage) {
      if (++count > MOST_PROPERTIES) throw notes.tooLarge();
      visit(owner.properties);
      lineage.add(types.get(owner.extends ?? '') ?? owner);
    }
  }
}

function repair(project: Project, faults: Diagnostic[], notes: ImportNotes, rescue?: Rescue): void {
  // Owners are found first: taking an item from a list shifts the paths of those after it.
  const cuts = faults.map((fault) => {
    const path = culpritOf(project, fault);
    const owner = valueAt(project, parentOf(path)) as Record<string, unknown> | undefined;
    return { fault, owner, key: segmentsOf(path).at(-1)!, place: placeOf(project, path, notes) };
  });
  for (const { fault, owner, key, place } of cuts) {
    if (owner?.[key] === undefined) continue;
    if (fault.code === 'duplicate-name') {
      rename(owner as object as Named, String(fault.fixes?.[0]?.changes[0]?.value), notes);
      continue;
    }
    if (!rescue?.(owner, key, owner[key])) {
      const what = Array.isArray(owner) ? 'It' : `"${key}"`;
      notes.lost(place, `${causeOf(fault)} ${what} is left out.`);
    }
    delete owner[key];
  }
  for (const { owner } of cuts) {
    if (Array.isArray(owner)) owner.length = compact(owner);
  }
}

/** Closes the holes in a list, and returns its new length. */
function compact(list: unknown[]): number {
  const kept = list.filter(() => true);
  kept.forEach((item, index) => (list[index] = item));
  return kept.length;
}

function culpritOf(project: Project, { code, path }: Diagnostic): Pointer {
  const initial = child(parentOf(path), 'default');
  if (code === 'bad-default' && valueAt(project, initial) !== undefined) return initial;
  return WHOLE.exec(path)?.[0] ?? path;
}

/** Without its last sentence, which tells how to repair a project and not a source. */
function causeOf({ message }: Diagnostic): string {
  const advice = / (?:Add|Change|Give|Make|Move|Name|Narrow|Point|Raise|Remove|Use|Write) [^.]*\.$/;
  return message.replace(advice, '');
}

function placeOf(project: Project, path: Pointer, notes: ImportNotes): Place | undefined {
  for (let at = path; at !== ''; at = parentOf(at)) {
    const item = valueAt(project, at);
    const place = typeof item === 'object' && item !== null ? notes.placeOf(item) : undefined;
    if (place) return place;
  }
  return undefined;
}
