import type { SqlPlan } from '../plan/plan';
import { planSql } from '../plan/planner';
import { oneLine } from '../syntax/standard';
import type { Project } from '../../model/project';
import type { Step } from './migration';
import type { Syntax } from './syntax';

const MARKS = { safe: '', 'needs-check': '', destructive: 'DESTRUCTIVE: ' };

/** It first makes sure that every row fits, so that nothing is rounded or cut on the way. */
export function writeMigration(steps: Step[], newer: SqlPlan, syntax: Syntax): string {
  const { dialect, wrap = (statement) => statement } = syntax;
  const title = `-- ${oneLine(newer.project.title || newer.project.name)}`;
  if (steps.length === 0) return `${title}: nothing to change in ${dialect.label}\n`;

  const block = (comment: string | undefined, statements: string[]): string =>
    (comment ? `-- ${oneLine(comment).replaceAll('$(', '$ (')}\n` : '') +
    statements.map((statement) => `${statement};\n`).join('');
  const guards = steps.flatMap(({ offenders, message }) => {
    if (!offenders) return [];
    const complaint = `Some rows do not fit. ${message}`;
    return block(`Stops if rows do not fit: ${message}`, syntax.guard(offenders, complaint));
  });
  const blocks = [
    `${title}: migration for ${dialect.label}\n-- Run it with a client that stops at an error.\n`,
    block(undefined, syntax.opening(newer)),
    ...guards,
    ...steps.map(({ risk, message, sql }) => block(MARKS[risk] + message, sql.map(wrap))),
    block(undefined, syntax.closing),
  ];
  return blocks.filter(Boolean).join('\n');
}

/** The whole design in a dialect, with the project's settings for it. */
export function planFor(project: Project, { dialect }: Syntax): SqlPlan {
  return planSql(project, { settings: project.exports?.[dialect.id] ?? {} }, dialect);
}
