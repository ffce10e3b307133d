// A check as JUnit XML: a suite for each feature type and a test for each rule.
// https://github.com/testmoapp/junitxml
import type { Diagnostic } from '../../model/diagnostic';
import { printXml, type XmlElement } from '../../xml/print';
import type { CheckReport, RuleResult } from './report';

const element = (
  tag: string,
  attributes: XmlElement['attributes'],
  content: XmlElement['content'] = [],
): XmlElement => ({
  tag,
  attributes,
  content,
});

export function junitReport({ title, diagnostics, types }: CheckReport): string {
  const suites = [
    { name: title, cases: [diagnosticsCase(title, 'the design has no errors', diagnostics)] },
    ...types.map(({ type: { name }, diagnostics, rules }) => ({
      name,
      cases: [
        diagnosticsCase(name, 'the source can be read', diagnostics),
        ...rules.map((rule) => ruleCase(name, rule)),
      ],
    })),
  ];
  const all = suites.flatMap(({ cases }) => cases);
  const printed = suites.map(({ name, cases }) =>
    element('testsuite', { name, ...totalsOf(cases), skipped: countWith(cases, 'skipped') }, cases),
  );
  return printXml(element('testsuites', { name: title, ...totalsOf(all) }, printed));
}

function totalsOf(cases: XmlElement[]): XmlElement['attributes'] {
  return {
    tests: cases.length,
    failures: countWith(cases, 'failure'),
    errors: countWith(cases, 'error'),
  };
}

function countWith(cases: XmlElement[], outcome: string): number {
  return cases.filter(({ content }) => (content as XmlElement[]).some(({ tag }) => tag === outcome))
    .length;
}

function diagnosticsCase(classname: string, name: string, diagnostics: Diagnostic[]): XmlElement {
  const linesOf = (wanted: Diagnostic['severity']): string[] =>
    diagnostics.filter(({ severity }) => severity === wanted).map(({ message }) => message);
  const [errors, warnings] = [linesOf('error'), linesOf('warning')];
  return element('testcase', { classname, name }, [
    ...(errors.length > 0 ? [element('error', { message: errors[0] }, errors.join('\n'))] : []),
    ...(warnings.length > 0 ? [element('system-out', {}, warnings.join('\n'))] : []),
  ]);
}

/** A warning does not fail the pipeline. */
function ruleCase(classname: string, { name, words, status, violation }: RuleResult): XmlElement {
  const outcomes: XmlElement[] = [];
  if (status === 'not checked')
    outcomes.push(element('skipped', { message: 'It could not be checked.' }));
  if (violation) {
    const { message, rule, rows } = violation;
    const details = `${words}\nFirst rows: ${rows.join(', ')}`;
    outcomes.push(
      status === 'error'
        ? element('failure', { message, type: rule }, details)
        : element('system-out', {}, `Warning: ${message}\n${details}`),
    );
  }
  return element('testcase', { classname, name }, outcomes);
}
