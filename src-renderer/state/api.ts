import type { WindowEvents } from '../../src-core/api/api';
import { connect } from './connection';

/** Filled in by the modules that deal with each event. */
export const listeners: Partial<WindowEvents> & { connectionLost?: () => void } = {};

export const api = connect(
  {
    jobProgress: (id, fraction) => listeners.jobProgress?.(id, fraction),
    command: (id) => listeners.command?.(id),
    openFiles: (paths) => listeners.openFiles?.(paths),
    closeRequested: () => listeners.closeRequested?.(),
  },
  () => listeners.connectionLost?.(),
);
