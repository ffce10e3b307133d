// Takes a check apart at each AND, so that an edit can replace the one part that it concerns.
import type { Constraints } from '../../../src-core/model/project';
import { differingAspects } from '../../../src-core/sql/migrate/aspects';
import type { CheckPart } from '../../../src-core/sql/migrate/migration';
import { applyCheckText } from '../../../src-core/sql/read/checks';
import { SqlSyntaxError } from '../../../src-core/sql/read/tree';
import type { CatalogSyntax } from '../schema/live-table';
import { tokensOf } from './sql-text';

/** `propertyOf` gives the property of a column. */
export async function partsOf(
  condition: string,
  syntax: CatalogSyntax,
  propertyOf: (column: string) => Constraints | undefined,
): Promise<CheckPart[]> {
  const parts: CheckPart[] = [];
  for (const sql of conjunctsOf(condition, syntax.escapesWithBackslash)) {
    const blank = ({ type, maxOccurs, geometry }: Constraints): Constraints => ({
      type,
      maxOccurs: maxOccurs && 'unbounded',
      geometry: geometry && { type: 'Geometry' },
    });
    const read = new Map<string, Constraints>();
    const columnOf = (name: string): Constraints | undefined => {
      const property = propertyOf(name);
      if (property && !read.has(name)) read.set(name, blank(property));
      return read.get(name);
    };
    const isExact = await applyCheckText(syntax.postgresExpression(sql), columnOf).catch(
      (error: unknown) => (error instanceof SqlSyntaxError ? false : Promise.reject(error)),
    );
    const states = [...read].flatMap(([column, stated]) => {
      const aspects = differingAspects(blank(propertyOf(column)!), stated);
      // Two dimensions are what a blank geometry has too.
      if (stated.geometry && /ndims\(/i.test(sql)) aspects.push('axes');
      if (syntax.typeOfCheck?.(sql, stated.type)) aspects.push('type');
      return aspects.map((aspect) => ({ column, aspect }));
    });
    parts.push({ sql, states, isExact });
  }
  return parts;
}

function conjunctsOf(condition: string, escapesWithBackslash: boolean): string[] {
  const parts = [''];
  let depth = 0;
  let closings = 0;
  let isInBetween = false;
  for (const token of tokensOf(condition, escapesWithBackslash)) {
    const word = token.toLowerCase();
    if (word === '(' || word === 'case') depth++;
    else if ((word === ')' || word === 'end') && --depth === 0) closings++;
    else if (depth === 0 && (word === 'or' || word === 'xor')) return [`(${condition})`];
    else if (depth === 0 && word === 'between') isInBetween = true;
    else if (depth === 0 && word === 'and') {
      if (!isInBetween) {
        parts.push('');
        continue;
      }
      isInBetween = false;
    }
    parts[parts.length - 1] += token;
  }
  if (parts.length > 1)
    return parts.flatMap((part) => conjunctsOf(part.trim(), escapesWithBackslash));
  const isEnclosed = closings === 1 && condition.startsWith('(') && condition.endsWith(')');
  return isEnclosed ? conjunctsOf(condition.slice(1, -1), escapesWithBackslash) : [condition];
}
