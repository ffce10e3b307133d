// A check as one page that a data supplier can read without the app.
import type { Violation } from '../../data/profile/report';
import type { Diagnostic } from '../../model/diagnostic';
import { DiagnosticList } from '../../model/diagnostic-list';
import { counted, formatCount, shortened } from '../../util/text';
import { textOf } from '../../values/convert';
import { joined, markup, Markup, type Content } from '../html/markup';
import { POLICY, STYLESHEET } from '../html/stylesheet';
import { rulesInWords, typeInWords } from '../html/wording';
import type { Examples } from './examples';
import { drawMap, MAP_STYLES } from './map';
import { countInWords, type CheckReport, type RuleResult, type TypeReport } from './report';

const MOST_VALUES = 8;
const STATUS = { error: 'Broken', warning: 'Warning', 'not checked': 'Not checked', kept: 'Kept' };

const STYLES = `${STYLESHEET}${MAP_STYLES}
body { display: block; max-width: 56rem; }
header { border: 0; padding: 0; }
.verdict { margin: 1.2rem 0; padding: .9rem 1.2rem; border-left: 5px solid; border-radius: 4px; }
.verdict strong { display: block; font-size: 1.25em; }
.error { background: #fdecec; color: #a3121f; }
.warning, .not-checked { background: #fdf3e1; color: #824409; }
.kept { background: var(--tint); color: #0b5d57; }
h2 small { margin-top: .1rem; font-size: .62em; letter-spacing: 0; }
article { margin: 2rem 0; padding-top: 1.2rem; border-top: 1px solid var(--line); }
table { table-layout: auto; }
thead th:first-child { width: auto; }
thead small { text-transform: none; letter-spacing: 0; font-size: 1em; }
.narrow, thead th.narrow { width: 1%; white-space: nowrap; }
td.concerned { background: #fdf3e1; }
.notes { margin: .8rem 0; padding-left: 1.2rem; list-style: disc; }
details { margin-top: .8rem; }
summary { cursor: pointer; color: var(--muted); }
.maps { display: grid; grid-template-columns: repeat(3, 1fr); gap: .7rem; margin-top: 1rem; }
.maps figure:first-child { grid-column: 1 / -1; }
figcaption { padding: .3rem .7rem; border-top: 1px solid var(--line); font-size: .85em; color: var(--muted); }`;

export function htmlReport(
  report: CheckReport,
  examples: ReadonlyMap<Violation, Examples>,
): string {
  const { title, date, diagnostics, types } = report;
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>Data check: ${title}</title>
<style>${new Markup(STYLES)}</style></head>
<body><header><p class="kicker">Data check</p><h1>${title}</h1>
<p class="muted">Checked on ${date} with FeatureType Studio. Rows are counted from 1, in the order of the source.</p>
${verdict(report)}</header>
<main>${errors.length > 0 && markup`<h2>Errors in the specification</h2>${notes(errors)}`}
${types.map((type, at) => section(type, `type-${at}`, examples))}</main></body></html>
`.text;
}

function verdict({ diagnostics, types }: CheckReport): Markup {
  const rules = types.flatMap((type) => type.rules);
  const countOf = (wanted: RuleResult['status']): number =>
    rules.filter(({ status }) => status === wanted).length;
  const [broken, warnings, unchecked] = [
    countOf('error'),
    countOf('warning'),
    countOf('not checked'),
  ];
  const all = [...diagnostics, ...types.flatMap((type) => type.diagnostics)];
  const isPartial = unchecked > 0 || all.some(({ severity }) => severity === 'error');
  const rows = types.reduce((sum, { rowCount = 0 }) => sum + rowCount, 0);
  let [status, headline] = ['kept', 'The data meets the specification.'];
  if (broken > 0) [status, headline] = ['error', 'The data does not meet the specification.'];
  else if (isPartial) [status, headline] = ['warning', 'The data could not be checked in full.'];
  else if (types.length === 0) [status, headline] = ['warning', 'There was no data to check.'];
  const details = [
    `${counted(rows, 'row')} checked.`,
    broken > 0 && `${counted(broken, 'rule')} broken.`,
    warnings > 0 && `${counted(warnings, 'warning')} to look at.`,
    unchecked > 0 && `${counted(unchecked, 'rule')} not checked.`,
  ];
  return markup`<p class="verdict ${status}"><strong>${headline}</strong> ${details.filter(Boolean).join(' ')}</p>`;
}

function section(
  report: TypeReport,
  id: string,
  examples: ReadonlyMap<Violation, Examples>,
): Markup {
  const { type, source, rowCount, diagnostics, rules } = report;
  const isQuiet = (rule: RuleResult): boolean => rule.isProperty === true && rule.status === 'kept';
  const lines = rules.map((rule, at) => {
    const { words, status, violation } = rule;
    return (
      !isQuiet(rule) &&
      markup`<tr><td class="narrow">${tag(status)}</td>
<td>${violation ? markup`<a href="#${id}-${at}">${words}</a>` : words}</td>
<td class="narrow">${violation ? countInWords(type, violation) : status === 'kept' && 'none'}</td></tr>`
    );
  });
  const table = markup`<table><thead><tr><th scope="col" class="narrow">Result</th><th scope="col">Rule</th>
<th scope="col" class="narrow">Found</th></tr></thead><tbody>${lines}</tbody></table>`;
  const details = rules.map(
    (rule, at) => rule.violation && article(rule, `${id}-${at}`, examples.get(rule.violation)),
  );
  return markup`<section><h2>${type.title ?? type.name}
<small>${source} · ${rowCount === undefined ? 'could not be read' : counted(rowCount, 'row')}</small></h2>
${lines.some(Boolean) && table}${fitting(report, rules.filter(isQuiet))}${notes(diagnostics)}${details}</section>`;
}

function fitting({ type }: TypeReport, kept: RuleResult[]): Content {
  const names = new Set(kept.map(({ name }) => name));
  const lines = type.properties
    .filter(({ name }) => names.has(name))
    .map((property) => {
      const demands = [
        property.required && 'Required.',
        ...rulesInWords(property, new DiagnosticList('')),
      ];
      return markup`<tr><td>${property.name}</td><td>${typeInWords(property)}. ${joined(demands, ' ')}</td></tr>`;
    });
  const subject =
    kept.length === type.properties.length
      ? `all ${counted(kept.length, 'field')}`
      : counted(kept.length, 'other field');
  return (
    kept.length > 0 &&
    markup`<details><summary>Every row fits the definition of ${subject}</summary><table>${lines}</table></details>`
  );
}

function notes(diagnostics: Diagnostic[]): Content {
  const shown = diagnostics.filter(({ severity }) => severity !== 'info');
  return (
    shown.length > 0 &&
    markup`<ul class="notes">${shown.map(({ message }) => markup`<li>${message}</li>`)}</ul>`
  );
}

function tag(status: RuleResult['status']): Markup {
  return markup`<span class="tag ${status.replace(' ', '-')}">${STATUS[status]}</span>`;
}

function article(
  { words, status, violation }: RuleResult,
  id: string,
  examples?: Examples,
): Markup {
  const { message, values } = violation!;
  const commonest = values
    .slice(0, MOST_VALUES)
    .map(({ value, count }) => `“${shortened(String(value))}” (${formatCount(count)}×)`);
  return markup`<article id="${id}"><h3>${words} ${tag(status)}</h3><p>${message.replace(/\.?$/, '.')}</p>
${commonest.length > 0 && markup`<p class="muted">Found most often: ${commonest.join(', ')}</p>`}
${examples && sampleRows(examples, violation!)}
${examples && markup`<div class="maps">${examples.maps.map(drawMap)}</div>`}</article>`;
}

function sampleRows({ columns, rows }: Examples, violation: Violation): Markup {
  const headings = columns.map(
    ({ name, field }) =>
      markup`<th scope="col">${name}${field && markup`<small>field ${field}</small>`}</th>`,
  );
  const lines = rows.map(({ row, values }) => {
    const cells = columns.map(({ name, isConcerned }) => {
      const value = values[name] ?? null;
      const text = value === null ? markup`<em class="muted">empty</em>` : shortened(textOf(value));
      return isConcerned ? markup`<td class="concerned">${text}</td>` : markup`<td>${text}</td>`;
    });
    return markup`<tr><td class="narrow">${row + 1}</td>${cells}</tr>`;
  });
  const isCut = Math.max(violation.count, violation.rows.length) > rows.length;
  return markup`<table><thead><tr><th scope="col" class="narrow">Row</th>${headings}</tr></thead><tbody>${lines}</tbody></table>
${isCut && markup`<p class="muted">These are the first ${counted(rows.length, 'row')}.</p>`}`;
}
