// The condition of a rule as a QGIS expression. In both, a missing value leaves a test open.
import type { Condition, Operation, Term } from '../../constraints/rules/condition';
import type { ResolvedProperty } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { likePattern, likePieces } from '../../values/cql/like';
import { quoteText } from './write-expression';

const OPERATIONS: Partial<Record<Operation, (a: string, b: string) => string>> = {
  trunc: (a) => `if(${a} < 0, ceil(${a}), floor(${a}))`,
  vertices: (a) => `num_points(${a})`,
  // A day on which the clocks change has 23 or 25 hours.
  days: (a, b) => `round(day(${a} - ${b}))`,
  addDays: (a, b) => `to_date(${a} + make_interval(0, 0, 0, ${b}, 12))`,
  seconds: (a, b) => `second(to_datetime(${a}) - to_datetime(${b}))`,
};

export class ConditionWriter {
  /** `fieldOf` gives the quoted field of a property, or $geometry. */
  constructor(private readonly fieldOf: (property: ResolvedProperty) => string) {}

  condition(condition: Condition): string {
    switch (condition.kind) {
      case 'always':
        return condition.value ? '1 = 1' : '1 = 0';
      case 'and':
      case 'or':
        return condition.parts
          .map((part) => ('parts' in part ? `(${this.condition(part)})` : this.condition(part)))
          .join(` ${condition.kind.toUpperCase()} `);
      case 'not':
        return `NOT (${this.condition(condition.part)})`;
      case 'null':
        return `${this.term(condition.value)} IS NULL`;
      case 'like': {
        const pattern = likePattern(likePieces(condition.pattern));
        return `${this.term(condition.value)} LIKE ${quoteText(pattern)}`;
      }
      case 'compare': {
        const sides = [condition.left, condition.right];
        const hasTime = sides.some(({ type }) => type === 'datetime');
        return sides
          .map((one) =>
            hasTime && one.type === 'date' ? `to_datetime(${this.term(one)})` : this.term(one),
          )
          .join(` ${condition.operator} `);
      }
      case 'in': {
        const [value, items] = [
          this.term(condition.value),
          condition.list.map((one) => this.term(one)),
        ];
        // QGIS's IN takes '01' for '1', and its = does not.
        const isPlain = condition.list.every(
          (one) => isNumeric(one.type) || (one.type === 'text' && Number.isNaN(Number(one.value))),
        );
        if (isPlain) return `${value} IN (${items.join(', ')})`;
        return `(${items.map((item) => `${value} = ${item}`).join(' OR ')})`;
      }
      case 'cases':
        return this.cases(condition, this.term(condition.by), (then) => this.condition(then));
    }
  }

  cases(
    { cases }: Extract<Condition, { kind: 'cases' }>,
    subject: string,
    write: (then: Condition) => string,
  ): string {
    const branches = cases.map(
      ({ when, then }) => `WHEN ${subject} = ${this.term(when)} THEN ${write(then)}`,
    );
    return branches.length > 0 ? `CASE ${branches.join(' ')} ELSE TRUE END` : '1 = 1';
  }

  term(term: Term): string {
    const { type } = term;
    if (term.kind === 'property') {
      // A GeoPackage holds times and long decimals as text.
      const cast = type === 'decimal' ? 'to_real' : type === 'time' && 'to_time';
      return cast ? `${cast}(${this.fieldOf(term.property)})` : this.fieldOf(term.property);
    }
    if (term.kind === 'constant') {
      if (isNumeric(type) || type === 'boolean') return term.value;
      const isMoment = type === 'date' || type === 'time' || type === 'datetime';
      return isMoment ? `to_${type}(${quoteText(term.value)})` : quoteText(term.value);
    }
    const { operation, args } = term;
    const [a = '', b = ''] = args.map((one) => this.term(one));
    if (operation === 'shapeLength') {
      const isPolygon =
        args[0]!.kind === 'property' && /Polygon/.test(args[0]!.property.geometry?.type ?? '');
      return `${isPolygon ? 'perimeter' : 'length'}(${a})`;
    }
    return OPERATIONS[operation]?.(a, b) ?? (b ? `(${a} ${operation} ${b})` : `${operation}(${a})`);
  }
}
