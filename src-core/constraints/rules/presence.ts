import { joinFilters, negate, type Filter, type Operand } from '../../values/cql/tree';

export type HowMany = 'exactly one' | 'at least one' | 'at most one';

/** That so many of the values are there. */
export function presenceFilter(howMany: HowMany, values: Operand[]): Filter {
  const absent = values.map((value): Filter => ({ kind: 'null', value }));
  if (howMany === 'at least one') return joinFilters('or', absent.map(negate));
  const choices = absent.map((chosen) => {
    const others = absent.filter((other) => other !== chosen);
    return joinFilters('and', howMany === 'exactly one' ? [negate(chosen), ...others] : others);
  });
  return joinFilters('or', choices);
}
