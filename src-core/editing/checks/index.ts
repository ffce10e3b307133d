import { memoize } from '../../util/memoize';
import type { Diagnostic } from '../../model/diagnostic';
import type { Project } from '../../model/project';
import { declaredAmong, declaredIn } from '../references';
import {
  resolvePropertyTypes,
  resolveTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import { badConnections } from './connections';
import { twoDefaults, unsoundCompositeRelations } from './databases';
import { badFormulas, badLegendTotals, expressionCycles } from './formulas';
import { badNamespaces, danglingNames, duplicateNames } from './names';
import { widenedTypes } from './narrowing';
import {
  inheritanceCycles,
  selfContainingTypes,
  unsoundRelations,
  unsuitableKeys,
} from './structure';
import { badRules } from './rules';
import { badSpatialRules } from './spatial-rules';
import { badStyles } from './styles';
import {
  badCodes,
  badCrs,
  badDefault,
  badGeometry,
  badOccurs,
  badPattern,
  badRange,
  badScale,
  unsuitableConstraints,
} from './values';
import { badMappings } from './mapping';

/** `linked` holds each property and property type that nests, shares or refers, where it is written. */
type ProjectCheck = (project: Project, linked: ResolvedProperty[]) => Diagnostic[];
type PropertyCheck = (property: ResolvedProperty) => Diagnostic[];

const PROJECT_CHECKS: ProjectCheck[] = [
  duplicateNames,
  danglingNames,
  inheritanceCycles,
  selfContainingTypes,
  unsuitableKeys,
  unsoundRelations,
  unsoundCompositeRelations,
  widenedTypes,
  expressionCycles,
  badLegendTotals,
  badNamespaces,
  badSourceCrs,
  badConnections,
  badMappings,
  badStyles,
  badRules,
  badSpatialRules,
];

const PROPERTY_CHECKS: PropertyCheck[] = [
  unsuitableConstraints,
  badRange,
  badOccurs,
  badScale,
  badPattern,
  badDefault,
  twoDefaults,
  badCodes,
  badGeometry,
  badFormulas,
];

/** What is wrong with the design itself, whatever its data or target. */
export function checkDesign(project: Project): Diagnostic[] {
  const shared = declaredAmong(resolvePropertyTypes(project));
  const linked = [...shared.filter(isLinked), ...resolveTypes(project).flatMap(linkedIn)];
  return [
    ...PROJECT_CHECKS.flatMap((check) => check(project, linked)),
    ...shared.flatMap(propertyFaults),
    ...resolveTypes(project).flatMap(faultsOfProperties),
  ];
}

function isLinked({ declared, propertyType, sharedPath, references }: ResolvedProperty): boolean {
  return (declared.properties ?? propertyType ?? sharedPath ?? references) !== undefined;
}

const linkedIn = memoize((type: ResolvedType) => declaredIn(type).filter(isLinked));

function propertyFaults(property: ResolvedProperty): Diagnostic[] {
  return PROPERTY_CHECKS.flatMap((check) => check(property));
}

const faultsOfProperties = memoize((type: ResolvedType) =>
  declaredIn(type).flatMap(propertyFaults),
);

function badSourceCrs(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap(({ source, path }) =>
    source?.crs === undefined ? [] : badCrs(source.crs, `${path}/source/crs`),
  );
}
