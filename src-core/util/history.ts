/** Undo as a list of immutable snapshots and a position in it. */
export interface History<Snapshot> {
  snapshots: readonly Snapshot[];
  position: number;
}

const MOST_STEPS = 500;

export function startHistory<Snapshot>(first: Snapshot): History<Snapshot> {
  return { snapshots: [first], position: 0 };
}

export function currentOf<Snapshot>(history: History<Snapshot>): Snapshot {
  return history.snapshots[history.position] as Snapshot;
}

/** With `merge`, the snapshot replaces the current one, so that a burst of typing is one step. */
export function record<Snapshot>(
  history: History<Snapshot>,
  snapshot: Snapshot,
  merge = false,
): History<Snapshot> {
  const kept = merge && history.position > 0 ? history.position : history.position + 1;
  const snapshots = [...history.snapshots.slice(0, kept), snapshot].slice(-MOST_STEPS - 1);
  return { snapshots, position: snapshots.length - 1 };
}

/** Moves back (-1) or forward (1); at either end it stays put. */
export function step<Snapshot>(history: History<Snapshot>, by: -1 | 1): History<Snapshot> {
  const position = history.position + by;
  return position in history.snapshots ? { ...history, position } : history;
}
