import { dialogs } from '../state/dialogs.svelte';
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
