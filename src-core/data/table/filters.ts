import type { ResolvedProperty } from '../../model/resolve';
import { designValue } from '../../constraints/constraint';
import { compareValues, convertValue, keyOf, textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import { perValue } from '../mapping/per-value';
import type { DesignedBatch, RowReader } from '../mapping/reader';
import { isStructured } from '../mapping/structured';
import type { FilterOperator, RowSelection } from '../profile/report';

type Filter = NonNullable<RowSelection['filters']>[number];
type CellTest = (batch: DesignedBatch, index: number) => boolean;

export interface RowFilter {
  properties: string[];
  keeps: CellTest;
}

const ORDERINGS: Partial<Record<FilterOperator, (order: number) => boolean>> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** None for a filter on a property that is gone, or one with no text yet. */
export function filteredProperties(reader: RowReader, filter: Filter): ResolvedProperty[] {
  const properties = [...reader.steps.values()]
    .map((step) => step.property)
    .filter(({ name, type }) =>
      filter.property === undefined ? type !== 'geometry' : name === filter.property,
    );
  const needsText = filter.operator !== 'empty' && filter.operator !== 'filled';
  return needsText && filter.text === '' ? [] : properties;
}

export function compileFilter(reader: RowReader, filter: Filter): RowFilter | undefined {
  const properties = filteredProperties(reader, filter);
  if (properties.length === 0) return undefined;

  const tests = properties.map((property) => cellTest(property, filter));
  return {
    properties: properties.map(({ name }) => name),
    keeps: (batch, index) => tests.some((test) => test(batch, index)),
  };
}

function cellTest(property: ResolvedProperty, filter: Filter): CellTest {
  const matches = valueTest(property, filter);
  const matchesAt = perValue(matches);
  return (batch, index) => {
    const { column, failures } = batch.properties.get(property.name)!;
    const failure = column.nulls[index] ? failures.get(index) : undefined;
    // A value that does not fit its type shows as the source has it, and has no place in an order.
    return failure
      ? !ORDERINGS[filter.operator] && matches(failure.value)
      : matchesAt(column, index);
  };
}

/** Text matches whatever its case, and a code also by its label. */
function valueTest(
  property: ResolvedProperty,
  { operator, text }: Filter,
): (value: Value) => boolean {
  const type = isStructured(property) || property.type === 'geometry' ? 'text' : property.type;
  const wanted = text.toLowerCase();
  const typed = convertValue(text, type);
  const labels = new Map(
    property.values?.map((code) => [
      keyOf(designValue(code.value, type), type),
      code.label?.toLowerCase(),
    ]),
  );
  const labelOf = (value: Value): string | undefined =>
    labels.size > 0 ? labels.get(keyOf(value, type)) : undefined;
  const equals = (value: Value): boolean =>
    value !== null &&
    (textOf(value).toLowerCase() === wanted ||
      labelOf(value) === wanted ||
      (typed.ok && compareValues(value, typed.value, type) === 0));

  switch (operator) {
    case 'empty':
      return (value) => value === null || value === '';
    case 'filled':
      return (value) => value !== null && value !== '';
    case 'contains':
      return (value) =>
        value !== null &&
        (textOf(value).toLowerCase().includes(wanted) ||
          (labelOf(value)?.includes(wanted) ?? false));
    case '=':
      return equals;
    case '!=':
      return (value) => !equals(value);
    default: {
      // A whole number can well be compared with 2.5.
      const exactType = type.startsWith('int') ? 'decimal' : type;
      const bound = designValue(text, type) ?? designValue(text, exactType);
      const holds = ORDERINGS[operator]!;
      return (value) =>
        value !== null && bound !== null && holds(compareValues(value, bound, exactType));
    }
  }
}
