import { counted } from '../util/text';
import { textOf } from '../values/convert';
import { countDigits } from '../values/digits';
import { isAbove, type ValueConstraint, type ValueRule } from './constraint';

/** As in SQL, a precision without a scale leaves no digits after the point. */
export const digits = {
  check: 'digits',
  isSize: true,
  appliesTo: (type) => type === 'decimal',
  tests({ precision, scale = precision === undefined ? undefined : 0 }) {
    if (scale === undefined) return [];
    const after: ValueRule = {
      rule: 'scale',
      message: `At most ${counted(scale, 'digit')} after the point.`,
      allows: (value) => countDigits(textOf(value)).scale <= scale,
    };
    if (precision === undefined || precision < scale) return [after];
    const before: ValueRule = {
      rule: 'precision',
      message: `At most ${counted(precision - scale, 'digit')} before the point.`,
      allows: (value) => countDigits(textOf(value)).whole <= precision - scale,
    };
    return [after, before];
  },
  sql: ({ precision, scale }, value) =>
    scale === undefined ? undefined : value.fitsDigits?.(scale, precision),
  widens: (own, shared, key) => isAbove(own[key], shared[key]),
  sentence({ precision, scale }) {
    if (scale === undefined) return undefined;
    if (precision === undefined) return `At most ${counted(scale, 'decimal')}.`;
    const whole = `At most ${counted(precision - scale, 'digit')}`;
    return scale > 0 ? `${whole} before the point and ${scale} after.` : `${whole}, no decimals.`;
  },
  summary: ({ precision, scale = 0 }) => (precision ? `${precision},${scale} digits` : undefined),
  violation: (property, verb, key) =>
    `${verb('exceeds', 'exceed')} ${key} ${property[key] ?? 0} in`,
  measure: (value, _, key) => countDigits(textOf(value))[key === 'scale' ? key : 'whole'],
  loosen(bound, { precision, scale = 0 }, key) {
    const count = Number(bound);
    if (key === 'precision') {
      return { label: `Widen to ${count + scale} digits`, limits: { precision: count + scale } };
    }
    const room = precision === undefined ? {} : { precision: precision - scale + count };
    return { label: `Allow ${counted(count, 'decimal')}`, limits: { scale: count, ...room } };
  },
} satisfies ValueConstraint<'precision' | 'scale'>;
