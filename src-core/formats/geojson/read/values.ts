// The type of a property follows from the set of kinds among its values, never from their order.
import type { Constraints } from '../../../model/project';
import { convertValue } from '../../../values/convert';
import { parseDigits } from '../../../values/digits';
import type { Value } from '../../../values/value';
import type { AttributeType } from '../../../data/batch/column-builder';
import { NumberRange } from '../../../values/guess/number-range';
import { JsonNumber, printJson, type Json } from './json';

type Kind = 'text' | 'numbers' | 'true or false' | 'lists' | 'nested values';
type TextType = 'date' | 'datetime' | 'time' | 'text';

const MOMENT = /^(?:(\d{4}-\d\d-\d\d)|(\d{4}-\d\d-\d\d[T ]\d\d:.{2,25})|\d\d:\d\d:\d\d[.\d]*)$/;

export class ValueSurvey {
  /** The first feature that has each kind. */
  readonly kinds = new Map<Kind, number>();
  private readonly numbers = new NumberRange();
  private textType: TextType | undefined;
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
    if (kinds.size !== 1) return 'text';
    if (kinds.has('numbers')) return this.numbers.type;
    return kinds.has('text') ? (this.textType ?? 'text') : 'boolean';
  }

  get constraints(): Constraints {
    const { items } = this;
    const isList = items?.kinds.size === 1 && this.kinds.size === 1 && !this.hasGaps;
    if (!isList || items.columnType === 'json') return { type: this.columnType };
    return { type: items.columnType, maxOccurs: 'unbounded' };
  }

  private kindOf(value: NonNullable<Json>, feature: number): Kind {
    if (typeof value === 'string') {
      if (this.textType !== 'text') this.addText(value);
      return 'text';
    }
    if (typeof value === 'boolean') return 'true or false';
    if (typeof value === 'number' && Number.isSafeInteger(value)) {
      this.numbers.addShort(value, false);
      return 'numbers';
    }
    if (typeof value === 'number' || value instanceof JsonNumber) {
      if (this.numbers.addText(printJson(value))) return 'numbers';
      return (this.textType = 'text');
    }
    if (!Array.isArray(value)) return 'nested values';
    this.items ??= new ValueSurvey();
    this.hasGaps ||= value.includes(null);
    for (const item of value) this.items.add(item, feature);
    return 'lists';
  }

  private addText(text: string): void {
    const match = MOMENT.exec(text);
    const type = match?.[1] ? 'date' : match?.[2] ? 'datetime' : 'time';
    const known = this.textType ?? type;
    if (!match || !convertValue(text, type).ok) this.textType = 'text';
    else if (known === type) this.textType = type;
    else this.textType = known === 'time' || type === 'time' ? 'text' : 'datetime';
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
