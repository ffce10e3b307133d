// Says which of PROJ's operations a reprojection used, and how accurate the register calls it.
import { readFileSync } from 'node:fs';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { resourcePath } from '../system/resources';

const BALLPARK_HEIGHTS = /ballpark vertical/i;
const BALLPARK_PLACES = /ballpark (?:geographic|geocentric)/i;
const OUTSIDE_AREA = / as a fallback .*/;
const GRID_ADVICE = 'put its grid file in the grid folder (PROJ_DATA)';

/** In metres, by name. Lists every change of datum, and no projection: those are exact. */
let accuracies: Record<string, number | null> | undefined;

/** `subject` is the start of a sentence, such as "roads.geom is converted from A to B". */
export function operationNotes(subject: string, operations: Iterable<string>): Diagnostic[] {
  return [...operations].flatMap((operation) => {
    const steps = operation
      .replace(OUTSIDE_AREA, '')
      .split(' + ')
      .filter((step) => !step.startsWith('axis order change'));
    const name = steps.filter((step) => !BALLPARK_HEIGHTS.test(step)).join(' + ');
    const notes: Diagnostic[] = [];
    if (BALLPARK_PLACES.test(name)) {
      const message =
        `${subject} without a datum shift ("${name}"), so points may be hundreds of metres off. ` +
        `Check the coordinate system; if a shift exists for this place, ${GRID_ADVICE}.`;
      notes.push({ code: 'ballpark-shift', severity: 'warning', message, path: '' });
    } else {
      const accuracy = OUTSIDE_AREA.test(operation)
        ? 'outside the area for which it has a stated accuracy'
        : accuracyOf(name);
      const message = `${subject}${name && ` by "${name}"`}, ${accuracy}.`;
      notes.push({ code: 'crs-operation', severity: 'info', message, path: '' });
    }
    if (BALLPARK_HEIGHTS.test(operation)) {
      const message =
        `${subject}, but its heights keep their own zero level and only change their unit, so they ` +
        `may be tens of metres off. To apply a geoid model, ${GRID_ADVICE}.`;
      notes.push({ code: 'ballpark-heights', severity: 'warning', message, path: '' });
    }
    return notes;
  });
}

/** As in PROJ, the accuracies of the steps add up. */
function accuracyOf(name: string): string {
  const known = (accuracies ??= JSON.parse(
    readFileSync(resourcePath('dist/data/crs-accuracies.json'), 'utf8'),
  ) as NonNullable<typeof accuracies>);
  const shifts = name
    .split(' + ')
    .map((step) => step.replace(/^Inverse of /, ''))
    .filter((step) => Object.hasOwn(known, step) || /Transformation|\bto\b.*\(\d+\)/.test(step))
    .map((step) => known[step] ?? NaN);
  if (shifts.length === 0) return 'which needs no datum shift';
  const metres = shifts.reduce((sum, one) => sum + one);
  if (Number.isNaN(metres)) return 'which has no stated accuracy';
  return `with a stated accuracy of ${Number(metres.toFixed(3))} m`;
}
