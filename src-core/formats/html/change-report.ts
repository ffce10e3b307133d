// A comparison as a page to read, print or pass on.
import type { Comparison, Risk, TypeComparison } from '../../compare/comparison';
import { counted } from '../../util/text';
import { markup, Markup } from './markup';
import { POLICY, STYLESHEET } from './stylesheet';

const MEANINGS: Record<Risk, string> = {
  safe: 'Safe',
  'needs-check': 'Rows must fit',
  destructive: 'Values are lost',
};

/** @lazy */
export function changeReport(
  { types, diagnostics }: Comparison,
  newer: string,
  older: string,
): string {
  const changed = types.filter(({ verdict }) => verdict !== 'same');
  const differences = changed.flatMap((type) => type.differences);
  const lossy = differences.filter(({ risk }) => risk === 'destructive').length;
  const summary =
    changed.length === 0
      ? 'There are no differences.'
      : `${counted(differences.length, 'change')} in ${changed.length} of ${counted(types.length, 'feature type')}. Changes that lose values: ${lossy || 'none'}.`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>Changes in ${newer}</title>
<style>${new Markup(STYLESHEET)} body { display: block; margin: 2rem auto; max-width: 56rem }</style></head>
<body><main><h1>Changes in ${newer}</h1>
<p class="muted">Compared with: ${older}</p><p>${summary}</p>
${diagnostics.map(({ message }) => markup`<p class="muted">${message}</p>`)}
${changed.map(section)}</main></body></html>
`.text;
}

function section({ featureType, status, verdict, differences }: TypeComparison): Markup {
  const rows = differences.map(
    ({ message, risk }) => markup`<tr><td>${message}</td><td>${MEANINGS[risk]}</td></tr>`,
  );
  return markup`<h2>${featureType} (${status === 'kept' ? verdict : status})</h2>
<table><thead><tr><th scope="col">Change</th><th scope="col" style="width: 11rem">For existing rows</th></tr></thead>
<tbody>${rows}</tbody></table>`;
}
