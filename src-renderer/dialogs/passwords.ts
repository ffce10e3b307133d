import { JobCancelled } from '../../src-core/api/jobs';
import type { PasswordNeeded } from '../../src-core/api/publishing';
import { api } from '../state/api';
import { dialogs } from '../state/dialogs.svelte';
import PasswordDialog from './PasswordDialog.svelte';

/** Several jobs may run into the same missing password; the user is asked once. */
const asking = new Map<string, Promise<void>>();

/** Runs the work again for as long as it needs a password and the user gives one. */
export async function withPasswords<Result>(work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Error) || error.name !== 'PasswordNeeded') throw error;
      const { address, message } = error as PasswordNeeded;
      if (!asking.has(address))
        asking.set(
          address,
          ask(address, message).finally(() => asking.delete(address)),
        );
      await asking.get(address);
    }
  }
}

async function ask(address: string, message: string): Promise<void> {
  const answer = await dialogs.show(PasswordDialog, { address, message });
  if (!answer) throw new JobCancelled('No password was given.');
  await api.setPassword({ address, ...answer });
}
