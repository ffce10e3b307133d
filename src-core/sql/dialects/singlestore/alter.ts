import { holdsAll } from '../../../compare/value-type';
import { singlestore as dialect } from './create';
import { storedType } from '../../syntax/standard';
import type { Syntax } from '../../migrate/syntax';
import { familyAlter, familySyntax } from '../mysql-family/alter';
import { refuse } from '../standard-alter';

const { identifier } = dialect;
const family = familyAlter(dialect);

export const syntax: Syntax = {
  ...familySyntax(dialect),
  casts: undefined,
  alter: {
    ...family,
    renameColumn: (table, from, to) => [
      `ALTER TABLE ${identifier(table)} CHANGE ${identifier(from)} ${identifier(to)}`,
    ],
    renamable: ['key'],
    drop: (kind, table, name) =>
      kind === 'key' ? refuse('change a primary key') : family.drop(kind, table, name),
    beforeAddingKey: () => refuse('add a key or a unique key'),
    addColumn: (table, column) =>
      column.property.generated
        ? refuse('add a generated column')
        : family.addColumn(table, column),
    change(table, from, to) {
      if (!from.sequence !== !to.sequence) refuse('start or stop numbering a column');
      if (to.notNull && !from.notNull) refuse('make a column required');
      return family.change(table, from, to);
    },
    retype(table, from, to, value) {
      if (table.primaryKey?.columns.some(({ name }) => name === to.name)) refuse('retype a key');
      const isWider = holdsAll(
        { ...from, type: storedType(from) },
        { ...to, type: storedType(to) },
      );
      return isWider ? family.retype(table, from, to, value) : refuse('narrow a column');
    },
    leansOnIndexes: undefined,
  },
};
