import type { Draft, RecentProject, Startup } from '../../src-core/api/api';

/** What the main process said at start-up, and whether it is still there. */
class AppState {
  startup = $state.raw<Startup>();
  recent = $state.raw<RecentProject[]>([]);
  drafts = $state.raw<Draft[]>([]);
  disconnected = $state(false);

  get homeDir(): string {
    return this.startup?.homeDir ?? '/';
  }
}

export const app = new AppState();
