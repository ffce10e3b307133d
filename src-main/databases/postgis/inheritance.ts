// PostgreSQL changes an inherited column with its parent's, and in no other way.
// https://www.postgresql.org/docs/current/ddl-inherit.html
import type { LiveSchema } from '../publish/live-schema';
import type { Review, TouchingStep } from '../publish/review';

export function reviewInheritance(review: Review, live: LiveSchema): void {
  const steps = review
    .touching('add', 'rename', 'drop', 'retype')
    .filter(({ touches }) => touches.column);
  const isDoneTo = (table: string, { touches }: TouchingStep): boolean =>
    steps.some(
      ({ touches: other }) =>
        other.table === table &&
        other.kind === touches.kind &&
        other.column === touches.column &&
        (other.kind === 'retype' || other.to === touches.to),
    );

  for (const step of steps) {
    const { kind, table: name, column: columnName } = step.touches;
    const table = live.tableNamed(name)!;
    const column = table.columns.find((one) => one.name === columnName);
    const parents = [...review.tables.values()].filter((one) =>
      live.tableNamed(one)?.children?.includes(name),
    );
    if ((kind === 'add' || column?.isInherited) && parents.some((one) => isDoneTo(one, step)))
      review.remove(step);
    else if (kind !== 'add' && column?.isInherited) {
      review.refuse(
        step,
        `${name} inherits ${columnName}, which changes only in the table that it comes from`,
      );
    }

    const children = table.children ?? [];
    const outside = children.filter((child) => !live.tableNamed(child));
    if (outside.length > 0) {
      const message = `PostgreSQL also makes the changes to the columns of ${name} in what inherits from it: ${outside.join(', ')}.`;
      review.report(step, 'warning', 'inherited', message);
    }
    for (const child of children.filter((one) => !outside.includes(one) && !isDoneTo(one, step))) {
      const isFirstParent = live.tableNamed(child)!.parent === name;
      const advice = isFirstParent
        ? `Make its type extend that of ${name}`
        : 'Make the same edit to its type';
      const message = `${child} inherits from ${name} and would change too. ${advice}.`;
      const isDomain = kind === 'retype' && column?.userType?.baseType;
      if (!isDomain) review.report(step, 'error', 'cannot-migrate', message);
    }
  }
}
