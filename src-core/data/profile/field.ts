import type { Scalar } from '../../model/project';
import type { AttributeColumn, AttributeType } from '../batch/column-builder';
import { ValueCounter } from './counter';
import type { FieldProfile } from './report';

export type Statistics = Partial<FieldProfile>;

const TOP_VALUES = 50;

/** Gathers the profile of one field from its columns, which all have the same type. */
export abstract class FieldProfiler {
  protected readonly counter = new ValueCounter();
  protected nulls = 0;
  protected filled = 0;

  constructor(readonly type: AttributeType) {}

  abstract add(column: AttributeColumn): void;
  protected abstract statistics(): Statistics;

  finish(name: string): FieldProfile {
    const { type, nulls, filled, counter } = this;
    return {
      name,
      type,
      nulls,
      distinct: Math.min(filled, counter.distinct()),
      ...(!counter.isExact && { distinctIsEstimate: true }),
      ...(filled > 0 && this.statistics()),
    };
  }

  protected top(valueOf: (entry: number) => Scalar): Statistics {
    if (!this.counter.isExact) return {};
    const top = this.counter.commonest(TOP_VALUES).map((entry) => {
      return { value: valueOf(entry), count: this.counter.counts[entry]! };
    });
    return { top };
  }
}
