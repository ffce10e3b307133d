// The type of a property follows from the set of kinds among its values, never from their order.
import type { Constraints } from '../../../model/project';
import { convertValue } from '../../../values/convert';
import { parseDigits } from '../../../values/digits';
import type { Value } from '../../../values/value';
import type { AttributeType } from '../../../data/batch/column-builder';
import { TypeGuesser } from '../../../values/guess/type-guesser';
import { JsonNumber, printJson, type Json } from './json';

type Kind = 'text' | 'numbers' | 'true or false' | 'lists' | 'nested values';

export class ValueSurvey {
  /** The first feature that has each kind. */
  readonly kinds = new Map<Kind, number>();
  private readonly scalars = new TypeGuesser();
  private items: ValueSurvey | undefined;
  private hasGaps = false;

  add(value: Json, feature: number): void {
    if (value === null) return;
    const kind = this.kindOf(value, feature);
    if (!this.kinds.has(kind)) this.kinds.set(kind, feature);
  }

  /** The type of its column, in which a list is JSON. */
  get columnType(): AttributeType {
    const { kinds } = this;
    if (kinds.has('lists') || kinds.has('nested values')) return 'json';
    return this.scalars.typeWith('point', 'day-first').type;
  }

  get constraints(): Constraints {
    const { items } = this;
    const isList = items?.kinds.size === 1 && this.kinds.size === 1 && !this.hasGaps;
    if (!isList || items.columnType === 'json') return { type: this.columnType };
    return { type: items.columnType, maxOccurs: 'unbounded' };
  }

  private kindOf(value: NonNullable<Json>, feature: number): Kind {
    if (typeof value === 'string') {
      this.scalars.addStoredText(value);
      return 'text';
    }
    if (typeof value === 'boolean') {
      this.scalars.addStoredBoolean();
      return 'true or false';
    }
    if (typeof value === 'number' || value instanceof JsonNumber) {
      const number = Number.isSafeInteger(value) ? (value as number) : printJson(value);
      return this.scalars.addStoredNumber(number) ? 'numbers' : 'text';
    }
    if (!Array.isArray(value)) return 'nested values';
    this.items ??= new ValueSurvey();
    this.hasGaps ||= value.includes(null);
    for (const item of value) this.items.add(item, feature);
    return 'lists';
  }
}

/** A value as `buildColumn` takes it for the type that the survey found. */
export function columnValue(value: Json, type: AttributeType): Value {
  if (value === null) return null;
  if (type === 'json') return printJson(value);
  if (typeof value === 'string') {
    if (type === 'text' || type === 'date') return value;
    const moment = convertValue(value, type);
    return moment.ok ? moment.value : null;
  }
  if (type === 'decimal') return parseDigits(printJson(value)) ?? null;
  return typeof value === 'object' ? printJson(value) : value;
}
