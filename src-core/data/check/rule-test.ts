// Finds the rows that break a row rule.
import { rowRulesOf, type RowRule } from '../../constraints/rules';
import { demandsOf, termsOf, type Condition } from '../../constraints/rules/condition';
import { compileCondition, ruleKey, type RowAccess } from '../../constraints/rules/evaluate';
import type { GeometryColumn } from '../../geometry/column';
import { MEASURES } from './measure';
import type { ResolvedProperty } from '../../model/resolve';
import type { TypeData } from '.';
import type { Column } from '../batch/batch';
import { valueAt } from '../batch/column';
import type { DesignedBatch } from '../mapping/reader';
import { Offenders, type RowTest } from './row-test';

const MILLISECONDS_PER_DAY = 86_400_000;
const DAYS_IN_400_YEARS = 146_097;

export function rowRuleTests(data: TypeData): RowTest[] {
  const { type, steps } = data.reader;
  // A property that cannot be read is reported by itself.
  return rowRulesOf(type)
    .filter(({ properties }) => properties.every(({ name }) => steps.get(name)!.kind !== 'broken'))
    .map((rule) => rowRuleTest(data, rule));
}

function rowRuleTest(data: TypeData, { rule, condition, properties }: RowRule): RowTest {
  const names = properties.map(({ name }) => name);
  const isMeasured = termsOf(condition).some(
    (term) => term.kind === 'operation' && term.operation in MEASURES,
  );
  return {
    properties: names,
    rules: ['check'],
    of: rule,
    condition,
    settings: [
      rule.name,
      demandsOf(condition),
      isMeasured && properties.map((one) => one.geometry),
    ],
    start() {
      const offenders = new Offenders([names[0]!], 'check', names);
      const decide = conditionOnBatches(data, condition);
      return {
        add(batch) {
          const truthAt = decide(batch);
          const failures = names.map((name) => batch.properties.get(name)!.failures);
          for (let index = 0; index < batch.length; index++) {
            // A value that does not fit its type is no missing value, and is reported by itself.
            if (truthAt(index) === false && !failures.some((failed) => failed.has(index)))
              offenders.add(batch.rows[index]!);
          }
        },
        finish: () => offenders.findings().map((found) => ({ ...found, name: rule.name })),
      };
    },
  };
}

/** For each batch, the truth of a condition by index. Null where a missing value leaves it open. */
export function conditionOnBatches(
  data: TypeData,
  condition: Condition,
): (batch: DesignedBatch) => (index: number) => boolean | null {
  const loads: ((batch: DesignedBatch) => void)[] = [];
  const slotOf = <Held extends Column>(
    name: string,
    convert = (one: Held): Held => one,
  ): { column: Held } => {
    const slot = {} as { column: Held };
    loads.push((batch) => (slot.column = convert(batch.properties.get(name)!.column as Held)));
    return slot;
  };
  const access: RowAccess<number> = {
    value(property) {
      const slot = slotOf(property.name);
      return (index) => keyAt(slot.column, index, property);
    },
    measure(property, measure) {
      const slot = slotOf<GeometryColumn>(
        property.name,
        data.convertShapes?.(data.reader, property.name),
      );
      const measureAt = MEASURES[measure];
      return (index) => {
        const size = slot.column.nulls[index] ? NaN : measureAt(slot.column, index);
        return Number.isNaN(size) ? null : size;
      };
    },
  };
  const truthAt = compileCondition(condition, access);
  return (batch) => {
    for (const load of loads) load(batch);
    return truthAt;
  };
}

function keyAt(column: Column, index: number, { type }: ResolvedProperty): number | string | null {
  if (column.nulls[index]) return null;
  if (column.kind === 'number')
    return type === 'float32' ? Math.fround(column.values[index]!) : column.values[index]!;
  if (column.kind === 'date') return dayNumberOf(column.values[index]!);
  if (column.type === 'geometry' || column.type === 'json' || column.type === 'binary') return '';
  return ruleKey(valueAt(column, index), type);
}

/** The days since 1970. Date.UTC would take the years below 100 for those after 1900. */
function dayNumberOf(yyyymmdd: number): number {
  const [year, month] = [Math.floor(yyyymmdd / 10_000), Math.floor(yyyymmdd / 100) % 100];
  return Date.UTC(year + 400, month - 1, yyyymmdd % 100) / MILLISECONDS_PER_DAY - DAYS_IN_400_YEARS;
}
