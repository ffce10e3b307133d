// Puts a finding into words, against the design as it is now.
import type { Fix } from '../../model/diagnostic';
import { child, isWithin, type Pointer } from '../../model/pointer';
import type { ConstraintKey } from '../../constraints/constraint';
import { ruleInWords } from '../../constraints/rules/wording';
import { constraintOf } from '../../constraints/table';
import type { Project, Property } from '../../model/project';
import {
  pathOfKey,
  type ResolvedProperty,
  type ResolvedRule,
  type ResolvedType,
} from '../../model/resolve';
import { counted } from '../../util/text';
import type { RowReader } from '../mapping/reader';
import type { Violation } from '../profile/report';
import type { Offence } from './row-test';
import { fixesFor, uniqueRulesOf, type Breach } from './fixes';

const FIRST_ROWS = 20;
const MOST_FIELDS = 2;

export function violationOf(project: Project, reader: RowReader, finding: Offence): Violation {
  if (finding.name !== undefined) return ruleViolationOf(reader.type, finding);
  const [first, ...nested] = finding.trail;
  const step = reader.steps.get(first!)!;
  const property = propertyOf(reader, finding);
  const breach: Breach = {
    project,
    type: reader.type,
    property,
    finding,
    readsField: step.kind === 'field' && nested.length === 0,
    fieldFixes: step.kind === 'absent' ? fieldFixesOf(reader, property) : [],
  };
  const name = nameOf(finding);
  const path = pathOfRule(breach);
  return {
    featureType: reader.type.name,
    property: name,
    rule: finding.rule,
    count: finding.rows.length,
    rows: Array.from(finding.rows.subarray(0, FIRST_ROWS), (row) => row + 1),
    severity: path === undefined ? 'warning' : 'error',
    message: `${counted(finding.rows.length, 'row')} ${describe(property, finding, name)}`,
    path: path ?? property.path,
    values: finding.values,
    fixes: path === undefined ? [] : fixesFor(breach),
  };
}

/** The likeliest fields for a property that reads none. */
function fieldFixesOf({ diagnostics }: RowReader, property: ResolvedProperty): Fix[] {
  const missing = diagnostics.find(
    ({ code, path }) => code === 'missing-field' && isWithin(path, property.path),
  );
  return (missing?.fixes ?? []).filter(({ changes }) => changes[0]?.value).slice(0, MOST_FIELDS);
}

/** What holds for each one of the rows, such as "exceeds length 20 in street". */
export function reasonOf(reader: RowReader, finding: Offence): string {
  if (finding.name !== undefined) return `breaks ${ruleLabelOf(ruleOf(reader.type, finding))}`;
  const name = nameOf(finding);
  const property = propertyOf(reader, finding);
  if (finding.rule === 'type') return `does not fit type ${property.type} in ${name}`;
  if (finding.rule === 'unique') return `is not unique in ${name}`;
  return describe(property, { ...finding, rows: finding.rows.subarray(0, 1) }, name);
}

function ruleViolationOf(type: ResolvedType, finding: Offence): Violation {
  const rule = ruleOf(type, finding);
  const { name, path, severity = 'error' } = rule;
  const count = finding.rows.length;
  const soften = {
    label: 'Make it a warning',
    changes: [{ path: child(path, 'severity'), value: 'warning' }],
  };
  return {
    featureType: type.name,
    property: nameOf(finding),
    rule: finding.rule,
    name,
    count,
    rows: Array.from(finding.rows.subarray(0, FIRST_ROWS), (row) => row + 1),
    severity,
    message: `${counted(count, 'row breaks', 'rows break')} ${ruleLabelOf(rule)}`,
    path,
    values: finding.values,
    fixes: severity === 'error' ? [soften] : [],
  };
}

function ruleOf({ rules }: ResolvedType, finding: Offence): ResolvedRule {
  return rules!.find(({ name }) => name === finding.name)!;
}

function ruleLabelOf(rule: ResolvedRule): string {
  return `the rule "${rule.name}": ${ruleInWords(rule)}`;
}

function propertyOf(reader: RowReader, { trail: [first, ...nested] }: Offence): ResolvedProperty {
  return nested.reduce(
    (owner, name) => owner.properties!.findLast((inner) => inner.name === name)!,
    reader.steps.get(first!)!.property,
  );
}

function nameOf({ together, trail }: Offence): string {
  return together?.join(', ') ?? trail.join('.');
}

/** Undefined for invalid shapes that the design allows: those are only warned about. */
function pathOfRule(breach: Breach): Pointer | undefined {
  const { property, finding } = breach;
  if (finding.rule === 'unique') return uniqueRulesOf(breach)[0];
  if (finding.rule === 'foreignKeys') return child(breach.type.path, 'foreignKeys');
  if (finding.rule === 'valid') {
    return property.geometry?.valid ? child(pathOfKey(property, 'geometry'), 'valid') : undefined;
  }
  return pathOfKey(property, finding.rule as keyof Property);
}

function describe(property: ResolvedProperty, finding: Offence, name: string): string {
  const verb = (one: string, many: string): string => (finding.rows.length === 1 ? one : many);
  const wording = constraintOf(finding.rule)?.violation?.(
    property,
    verb,
    finding.rule as ConstraintKey,
  );
  if (wording) return `${wording} ${name}`;

  const [has, does] = [verb('has', 'have'), verb('does', 'do')];
  const causes = finding.values
    .slice(0, 3)
    .map(({ value }) => String(value))
    .join(', ');

  switch (finding.rule) {
    case 'type':
      return `${does} not fit type ${property.type} in ${name}. ${finding.needs.reason}`;
    case 'required':
      return `${has} no value in ${name}, which is required`;
    case 'unique':
      return `share their ${property.type === 'geometry' ? 'shape' : 'value'} with another row in ${name}`;
    case 'references':
      return `${verb('points', 'point')} to no ${property.references?.featureType} in ${name}`;
    case 'foreignKeys':
      return `${verb('points', 'point')} to no feature in ${name}`;
    case 'geometry':
      return `${does} not fit ${property.geometry?.type} in ${name}: ${causes}`;
    default:
      return `${has} an invalid shape in ${name}: ${causes.toLowerCase()}`;
  }
}
