// The fixes for a violation. Those for its likely cause come first: another field, a format, a
// marker for no value. Those that weaken the design follow. None adds an error to the design.
import { applyChanges, type Change } from '../../model/change';
import type { ConstraintKey } from '../../constraints/constraint';
import { constraintOf, keysLostByRetyping } from '../../constraints/table';
import { checkDesign } from '../../editing/checks';
import type { Fix } from '../../model/diagnostic';
import { child, isWithin, valueAt, type Pointer } from '../../model/pointer';
import type { Code, Project, Property, Scalar, ValueType } from '../../model/project';
import { findType, pathOfKey, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { GEOMETRY_TYPES } from '../../model/value-types';
import { memoize } from '../../util/memoize';
import { counted } from '../../util/text';
import { compareValues } from '../../values/convert';
import { isStructured } from '../mapping/structured';
import { looksLikeMarker } from './markers';
import type { Offence } from './row-test';
import { AXIS_FAULTS, takesShape } from './geometry-tests';

export interface Breach {
  project: Project;
  type: ResolvedType;
  property: ResolvedProperty;
  finding: Offence;
  /** The values come straight from a field, so nullValues applies to them. */
  readsField: boolean;
  /** The fields that it could read, where it reads none. */
  fieldFixes: Fix[];
}

type Key = keyof Property;

/** More distinct values than this are probably data, not markers for "no value". */
const MOST_NULL_VALUES = 10;

const errorsOf = memoize(
  (project: Project) =>
    new Set(
      checkDesign(project).flatMap(({ severity, code, path }) =>
        severity === 'error' ? `${code} ${path}` : [],
      ),
    ),
);

function keepsDesignValid(project: Project, changes: Change[]): boolean {
  const known = errorsOf(project);
  return [...errorsOf(applyChanges(project, changes))].every((error) => known.has(error));
}

/** Those that keep the design valid. They mostly all do, so they are tried together and halved. */
export function thoseKeepingDesignValid<Item extends Fix>(project: Project, fixes: Item[]): Item[] {
  const changes = fixes.flatMap((fix) => fix.changes);
  if (fixes.length === 0 || keepsDesignValid(project, changes)) return fixes;
  if (fixes.length === 1) return [];
  const halves = [fixes.slice(0, fixes.length >> 1), fixes.slice(fixes.length >> 1)];
  return halves.flatMap((half) => thoseKeepingDesignValid(project, half));
}

export function fixesFor(breach: Breach): Fix[] {
  const { project, property, finding } = breach;
  const ruleName =
    finding.rule === 'references'
      ? 'relation'
      : constraintOf(finding.rule)?.removalName?.(finding.rule as ConstraintKey);
  const asNull = treatAsNull(breach);
  const areMarkers = finding.values.every(({ value }) => looksLikeMarker(value));
  const fixes = [
    ...breach.fieldFixes,
    ...readWithFormat(breach),
    ...(areMarkers ? [...asNull, ...loosenings(breach)] : [...loosenings(breach), ...asNull]),
    ...(ruleName
      ? [{ label: `Remove the ${ruleName}`, changes: remove(breach, finding.rule as Key) }]
      : []),
  ];
  return fixes
    .filter(({ changes }) => changes.length > 0 && keepsDesignValid(project, changes))
    .map(({ label, changes }) => {
      const { sharedPath, propertyType } = property;
      const isShared =
        sharedPath !== undefined && changes.some(({ path }) => isWithin(path, sharedPath));
      return { label: isShared ? `${label} in ${propertyType}` : label, changes };
    });
}

/** Every place in the design that asks for these values to be unique. */
export function uniqueRulesOf(breach: Breach): Pointer[] {
  const { project, property, finding } = breach;
  const names = finding.together ?? finding.trail;
  const isSame = (key: string[] = []): boolean =>
    key.length === names.length && key.every((name) => names.includes(name));

  const paths = names.length === 1 && property.unique ? places(breach, 'unique') : [];
  for (const owner of lineageOf(project, breach.type)) {
    if (isSame(breach.type.primaryKey) && isSame(owner.declared.primaryKey)) {
      paths.push(child(owner.path, 'primaryKey'));
    }
    owner.declared.indexes?.forEach((index, at) => {
      if (index.unique && isSame(index.properties))
        paths.push(child(owner.path, 'indexes', at, 'unique'));
    });
  }
  return paths;
}

function loosenings(breach: Breach): Fix[] {
  const { property, finding } = breach;
  const { rule, needs } = finding;
  const loosening = constraintOf(rule)?.loosen?.(needs.bound!, property, rule as ConstraintKey);
  if (loosening) {
    const changes = Object.entries(loosening.limits).flatMap(([key, limit]) =>
      widen(breach, key as Key, limit),
    );
    return [{ label: loosening.label, changes }];
  }
  switch (rule) {
    case 'type':
      return retypings(breach);
    case 'required':
      return [makeOptional(breach)];
    case 'unique':
      return [
        { label: 'Allow duplicates', changes: uniqueRulesOf(breach).map((path) => ({ path })) },
      ];
    case 'values':
      return needs.codes ? [addCodes(breach, needs.codes)] : [];
    case 'geometry':
      return [fitShapes(breach)];
    case 'valid':
      return [
        {
          label: 'Allow invalid shapes',
          changes: places(breach, 'geometry').map((path) => ({ path: child(path, 'valid') })),
        },
      ];
    default:
      return [];
  }
}

/** Both orders are offered where the days do not tell 03/04 from 04/03. */
function readWithFormat({ property, finding, readsField }: Breach): Fix[] {
  const formats = readsField && !property.valueMap?.length ? (finding.needs.formats ?? []) : [];
  return formats.map((value) => ({
    label: `Read as ${value}`,
    changes: [{ path: child(property.path, 'sourceFormat'), value }],
  }));
}

function retypings(breach: Breach): Fix[] {
  const { property, finding } = breach;
  if (property.type === 'geometry' || finding.needs.reason?.startsWith('A shape')) return [];
  // A wider type is sure to help only where the offending value is the one that gets converted.
  const wider = property.valueMap?.length ? [] : (finding.needs.types ?? []).slice(0, 1);
  return [...wider, 'text' as const].map((type: ValueType) => {
    const dropped = keysLostByRetyping(property.type, type);
    const unused: Key[] = type === 'text' ? [...dropped, 'sourceFormat', 'generated'] : dropped;
    const typePaths = new Set([pathOfKey(property, 'type'), ...places(breach, 'type')]);
    return {
      label: `Change type to ${type}`,
      changes: [
        ...[...typePaths].map((path) => ({ path, value: type })),
        ...remove(breach, ...unused),
      ],
    };
  });
}

function makeOptional(breach: Breach): Fix {
  const { project, type, property, finding } = breach;
  const changes = remove(breach, 'required', 'minOccurs');
  const isKey = finding.trail.length === 1 && type.primaryKey.includes(property.name);
  if (!isKey) return { label: 'Make optional', changes };
  const keys = lineageOf(project, type)
    .filter((owner) => owner.declared.primaryKey?.includes(property.name))
    .map((owner) => ({ path: child(owner.path, 'primaryKey') }));
  return { label: 'Make optional and remove the key', changes: [...changes, ...keys] };
}

function addCodes(breach: Breach, codes: Scalar[]): Fix {
  const changes = places(breach, 'values').flatMap((path) => {
    const listed = valueAt(breach.project, path) as Code[];
    return codes
      .filter(
        (value) =>
          !listed.some((code) => compareValues(code.value, value, breach.property.type) === 0),
      )
      .map((value) => ({ path: child(path, '-'), value: { value } }));
  });
  return { label: `Add ${counted(codes.length, 'value')} to the list`, changes };
}

function fitShapes(breach: Breach): Fix {
  const { property, finding } = breach;
  const spec = property.geometry!;
  const has = (fault: string): boolean => finding.values.some(({ value }) => value === fault);
  const type = [spec.type, ...GEOMETRY_TYPES].find((candidate) =>
    finding.needs.shapes!.every((shape) => takesShape(candidate, shape)),
  );
  const z = ((spec.z || has(AXIS_FAULTS.extraZ)) && !has(AXIS_FAULTS.missingZ)) || undefined;
  const m = spec.m || has(AXIS_FAULTS.extraM) || undefined;
  return {
    label: `Change to ${type} ${z ? 'Z' : ''}${m ? 'M' : ''}`.trim(),
    changes: places(breach, 'geometry').flatMap((path) =>
      Object.entries({ type, z, m }).map(([key, value]) => ({ path: child(path, key), value })),
    ),
  };
}

function treatAsNull({ property, finding, readsField }: Breach): Fix[] {
  const { values, hasAllValues, together } = finding;
  const canBeNull =
    readsField && !property.required && property.type !== 'geometry' && !isStructured(property);
  if (!canBeNull || together || !hasAllValues || values.length > MOST_NULL_VALUES) return [];
  const only = values.length === 1 ? JSON.stringify(values[0]!.value) : '';
  return [
    {
      label: `Treat ${only && only.length <= 20 ? only : counted(values.length, 'value')} as null`,
      changes: values.map(({ value }) => ({
        path: child(property.path, 'nullValues', '-'),
        value,
      })),
    },
  ];
}

/** Sets a bound where it is written, and in the shared type too if that is narrower still. */
function widen(breach: Breach, key: Key, value: Scalar): Change[] {
  const type = key === 'min' || key === 'max' ? breach.property.type : 'int32';
  const direction = key.startsWith('min') ? -1 : 1;
  const narrower = places(breach, key).filter((path) => {
    const bound = valueAt(breach.project, path) as Scalar;
    return bound !== 'unbounded' && compareValues(value, bound, type) * direction > 0;
  });
  return [...new Set([pathOfKey(breach.property, key), ...narrower])].map((path) => ({
    path,
    value,
  }));
}

function remove(breach: Breach, ...keys: Key[]): Change[] {
  return keys.flatMap((key) => places(breach, key)).map((path) => ({ path }));
}

/** Where a key is written: in the property, in its shared type, or in both. */
function places({ project, property }: Breach, key: Key): Pointer[] {
  return [property.path, property.sharedPath]
    .flatMap((owner) => (owner === undefined ? [] : child(owner, key)))
    .filter((path) => valueAt(project, path) !== undefined);
}

function lineageOf(project: Project, type: ResolvedType): ResolvedType[] {
  const lineage = new Set([type]);
  for (const member of lineage) {
    const parent = member.extends === undefined ? undefined : findType(project, member.extends);
    if (parent) lineage.add(parent);
  }
  return [...lineage];
}
