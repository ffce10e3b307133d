// The on-delete and on-update actions of a relation, in SQL and in words.
import type { ReferentialAction, ReferentialActions } from '../model/project';

export const ACTION_KEYS = ['onDelete', 'onUpdate'] as const;
export type ActionKey = (typeof ACTION_KEYS)[number];

export const REFERENTIAL_ACTIONS: readonly ReferentialAction[] = [
  'cascade',
  'set-null',
  'set-default',
  'restrict',
];

/** Such as "on delete set null". */
export function describeAction(key: ActionKey, action: ReferentialAction): string {
  return `on ${key === 'onDelete' ? 'delete' : 'update'} ${action.replace('-', ' ')}`;
}

export function describeActions(actions: ReferentialActions): string[] {
  return ACTION_KEYS.flatMap((key) => (actions[key] ? describeAction(key, actions[key]) : []));
}

/** What follows REFERENCES, with a space before each clause. */
export function actionClauses(actions: ReferentialActions): string {
  return describeActions(actions)
    .map((words) => ` ${words.toUpperCase()}`)
    .join('');
}
