import fc from 'fast-check';
import { expect, test } from 'vitest';
import { currentOf, record, startHistory, step } from '../../../src-core/util/history';
import { anyEdit } from '../../support/arbitrary-edits';
import { richProject } from '../../support/rich-project';

test('undo restores each earlier document, and redo each later one', () => {
  fc.assert(
    fc.property(fc.array(anyEdit, { maxLength: 8 }), (edits) => {
      let history = startHistory(richProject);
      const texts = [JSON.stringify(richProject)];
      for (const edit of edits) {
        history = record(history, edit(currentOf(history)));
        texts.push(JSON.stringify(currentOf(history)));
      }
      for (const text of texts.toReversed()) {
        expect(JSON.stringify(currentOf(history))).toBe(text);
        history = step(history, -1);
      }
      for (const text of texts) {
        expect(JSON.stringify(currentOf(history))).toBe(text);
        history = step(history, 1);
      }
    }),
    { seed: 7, numRuns: 40 },
  );
});

test('an edit after undo drops the redo steps, and merging never replaces the first state', () => {
  const typed = record(record(startHistory('a'), 'ab', true), 'abc', true);
  expect(typed.snapshots).toEqual(['a', 'abc']);
  expect(record(step(typed, -1), 'x').snapshots).toEqual(['a', 'x']);
});
