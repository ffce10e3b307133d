// The result of a check, arranged for someone who does not have the app.
import { rulesOf } from '../../constraints/effective';
import { ruleInWords } from '../../constraints/rules/wording';
import { constraintOf, VALUE_CONSTRAINTS } from '../../constraints/table';
import type { RowCheck, Violation } from '../../data/profile/report';
import type { Diagnostic } from '../../model/diagnostic';
import { DiagnosticList } from '../../model/diagnostic-list';
import { isWithin } from '../../model/pointer';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { counted } from '../../util/text';
import { typeInWords } from '../html/wording';

export interface CheckReport {
  title: string;
  /** The day of the check, as 2026-12-31. */
  date: string;
  /** Those of the design itself. */
  diagnostics: Diagnostic[];
  types: TypeReport[];
}

export interface TypeReport {
  type: ResolvedType;
  /** The name of the file or table, without its folder or server. */
  source: string;
  /** Absent where the source could not be read. */
  rowCount?: number;
  diagnostics: Diagnostic[];
  rules: RuleResult[];
}

export interface RuleResult {
  /** Its name in the design, or else the property and the constraint. */
  name: string;
  words: string;
  status: 'error' | 'warning' | 'not checked' | 'kept';
  /** Stands for all that a property demands, where nothing of it is broken. */
  isProperty?: boolean;
  violation?: Violation;
}

const ORDER: RuleResult['status'][] = ['error', 'warning', 'not checked', 'kept'];

/** Every rule of a type, the broken ones first. */
export function resultsOf(type: ResolvedType, check: RowCheck, design: Diagnostic[]): RuleResult[] {
  const { violations } = check;
  const gaps = [...design, ...check.diagnostics].filter(
    ({ severity, code }) =>
      severity === 'error' || code === 'rule-not-checked' || code === 'empty-rule',
  );
  const statusAt = (path: string): RuleResult['status'] =>
    gaps.some((gap) => isWithin(gap.path, path)) ? 'not checked' : 'kept';
  const named = (type.rules ?? []).map((rule): RuleResult => {
    const violation = violations.find(({ name }) => name === rule.name);
    const status = violation?.severity ?? statusAt(rule.path);
    return {
      name: rule.name,
      words: sentence(ruleInWords(rule), rule.check === undefined && !rule.list),
      status,
      violation,
    };
  });
  const broken = violations
    .filter(({ name }) => name === undefined)
    .map((violation): RuleResult => {
      const { property, rule, severity } = violation;
      return {
        name: `${property}: ${rule}`,
        words: demandOf(type, violation),
        status: severity,
        violation,
      };
    });
  const others = type.properties
    .filter(
      ({ name }) => !violations.some((one) => one.name === undefined && one.property === name),
    )
    .map(({ name, path }): RuleResult => ({
      name,
      words: `${name} fits its definition`,
      status: statusAt(path),
      isProperty: true,
    }));
  return [...named, ...broken, ...others].sort(
    (a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status),
  );
}

/** A name keeps its letter case. */
function sentence(text: string, startsWithWord: boolean): string {
  return startsWithWord ? text.charAt(0).toUpperCase() + text.slice(1) : text;
}

function demandOf(type: ResolvedType, { property: name, rule }: Violation): string {
  const property = propertyAt(type.properties, name);
  if (rule === 'unique') return `No two rows have the same ${name}`;
  if (rule === 'valid') return `Each shape in ${name} is valid: its rings do not cross`;
  if (rule === 'required') return `${name} is filled in`;
  if (!property || rule === 'foreignKeys') return `${name} points to a feature that exists`;
  if (rule === 'references')
    return `${name} points to a ${property.references?.featureType} that exists`;
  if (rule === 'type' || rule === 'geometry')
    return `${name} is of the type: ${typeInWords(property).toLowerCase()}`;
  if (rule === 'values') {
    const codes = (property.values ?? []).map(({ value }) => String(value));
    return codes.length > 12
      ? `${name} is one of its ${counted(codes.length, 'code')}`
      : `${name} is one of: ${codes.join(', ')}`;
  }
  const constraint = VALUE_CONSTRAINTS.find((one) => one === constraintOf(rule));
  const said = constraint?.sentence?.(rulesOf(property, new DiagnosticList('')), property.type);
  const words =
    typeof said === 'object' ? `${said.verb} ${said.literal}` : said || `Keeps its ${rule}`;
  return `${name}: ${words.charAt(0).toLowerCase()}${words.slice(1).replace(/\.$/, '')}`;
}

function propertyAt(properties: ResolvedProperty[], path: string): ResolvedProperty | undefined {
  const owner = properties.find(({ name }) => path.startsWith(`${name}.`));
  return (
    properties.find(({ name }) => name === path) ??
    (owner && propertyAt(owner.properties ?? [], path.slice(owner.name.length + 1)))
  );
}

/** "3 rows", or "2 gaps". */
export function countInWords(type: ResolvedType, { name, count }: Violation): string {
  const isGaps = type.rules?.some((rule) => rule.name === name && rule.spatial === 'no-gaps');
  return counted(count, isGaps ? 'gap' : 'row');
}
