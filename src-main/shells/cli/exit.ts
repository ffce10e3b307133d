import type { Diagnostic } from '../../../src-core/model/diagnostic';

export const EXIT = { done: 0, problems: 1, badInput: 2 } as const;

/** The input was read, but has problems or asks for a change that is refused: exit code 1. */
export class Refusal extends Error {
  override name = 'Refusal';

  constructor(
    message: string,
    readonly diagnostics: readonly Diagnostic[] = [],
  ) {
    super(message);
  }
}
