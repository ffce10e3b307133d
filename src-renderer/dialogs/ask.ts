import { messageOf } from '../../src-core/model/diagnostic';
import { dialogs } from '../state/dialogs.svelte';
import { isCancelled } from '../state/jobs.svelte';
import Question from './Question.svelte';

interface Asked {
  title: string;
  message?: string;
  details?: string[];
}

/** The last answer is the default. Resolves to undefined on Cancel. */
export async function ask<const Answer extends string>(
  question: Asked,
  answers: Answer[],
): Promise<Answer | undefined> {
  const given = await dialogs.show(Question, { ...question, answers, cancellable: true });
  return answers.find((answer) => answer === given);
}

export async function report(title: string, details: string[]): Promise<void> {
  await dialogs.show(Question, { title, details, answers: ['OK'], cancellable: false });
}

/** Runs what the user asked for, and tells them when it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!isCancelled(error)) await report('That did not work', [messageOf(error)]);
  }
}
