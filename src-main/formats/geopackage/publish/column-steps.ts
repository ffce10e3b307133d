// What changes in the columns and keys of a layer, with the live rows that stand in the way.
import { actionClauses } from '../../../../src-core/constraints/actions';
import { changesOf } from '../../../../src-core/compare/property';
import type {
  GpkgColumn,
  GpkgForeignKey,
  GpkgIndex,
} from '../../../../src-core/formats/geopackage/plan';
import type { Step } from '../../../../src-core/sql/migrate/migration';
import { FILE } from '../../../pipeline/sqlite';
import { quoteName } from '../../../../src-core/util/quote';
import type { Actions } from './actions';
import { definitionOf, isRewritten, needsConverting, type LayerChange } from './change';
import type { TargetFile } from './file';
import { indexesIn } from './indexes';
import { countMisfits, countUnconvertible } from './live-rows';
import { placedIn } from './plan';
import { countBreaking, ruleChangeOf } from './rule-change';

/** They have no SQL of their own: the step that alters or rebuilds the table does it all. */
export class ColumnSteps {
  readonly steps: Step[] = [];

  /** `all` are the changes of every layer, by the newer name of its table. */
  constructor(
    private readonly change: LayerChange,
    private readonly all: ReadonlyMap<string, LayerChange>,
    private readonly file: TargetFile,
    private readonly actions: Actions,
    private readonly isEmpty: (change: LayerChange) => boolean,
  ) {
    for (const { column } of change.dropped)
      this.add(`Drop ${column.name}, with its values.`, 'destructive');
    for (const { column } of placedIn(change.newer)) this.addColumnSteps(column);
    const { dropped, added, altered } = change.relations;
    for (const { columns } of dropped) {
      const names = change.inOlderNames(columns.join(', '));
      if (!added.some((key) => key.columns.join(', ') === names))
        this.add(`${names} is no longer a relation.`, 'safe');
    }
    for (const key of added) this.addRelationStep(key);
    for (const key of altered) {
      this.add(
        `The relation from ${key.columns.join(', ')} gets${actionClauses(key) || ' no action'}.`,
        'safe',
      );
    }
    change.rules = ruleChangeOf(change, file.reader!);
    for (const name of change.rules.dropped) this.add(`Drop the check ${name}.`, 'safe');
    for (const check of change.older.isView ? [] : change.rules.added) {
      const count = (): number => countBreaking(change, check, file.reader!);
      this.add(`Enforce the rule "${check.name}".`, 'needs-check', count);
    }
    const [main] = change.newer.parts;
    const key: GpkgIndex = { name: '', columns: [main.key.name], unique: true };
    for (const index of [...(change.keepsNumbers ? [] : [key]), ...main.indexes]) {
      if (index.unique) this.addKeyStep(index);
    }
  }

  private addColumnSteps(column: GpkgColumn): void {
    const { name, property } = column;
    const origin = this.change.origins.get(column);
    const part = origin?.part ?? this.change.older.parts[0];
    const misfits = (): Promise<number> =>
      countMisfits(this.file.reader!, part, [{ column, from: origin?.column.name }]).then(
        (count) =>
          count +
          (origin && isRewritten(origin.column, column)
            ? countUnconvertible(this.file.reader!, origin, column)
            : 0),
      );
    if (!origin) {
      const isLacking =
        property.required &&
        !property.generated &&
        (property.default ?? property.defaultTo) === undefined;
      this.add(`Add ${name}.`, isLacking ? 'needs-check' : 'safe', isLacking ? misfits : undefined);
      return;
    }
    const before = origin.column;
    if (before.name !== name) this.add(`Rename ${before.name} to ${name}.`, 'safe');
    const changes = changesOf(before.property, property).filter(({ kind }) => kind !== 'described');
    const isStoredAlike =
      definitionOf(before) === definitionOf(column) &&
      before.rules.precision === column.rules.precision &&
      before.rules.scale === column.rules.scale &&
      before.rules.pattern === column.rules.pattern;
    if (!needsConverting(before, column) && isStoredAlike) return;

    const says = changes.map((one) => one.says).join('; ') || 'is stored in another way';
    const risk = (['destructive', 'needs-check'] as const).find((one) =>
      changes.some((found) => found.risk === one),
    );
    this.add(
      `${name} ${says}.`,
      risk ?? 'safe',
      risk || needsConverting(before, column) ? misfits : undefined,
    );
  }

  private addRelationStep({ columns, table, targets }: GpkgForeignKey): void {
    const other = this.all.get(table);
    const olderNames = (change: LayerChange | undefined, names: string[]): string[] =>
      names.flatMap((name) => {
        const column = change?.newer.parts[0].columns.find((one) => one.name === name);
        const origin = column && change!.origins.get(column);
        return origin ? quoteName(origin.column.name) : [];
      });
    const [own, keys] = [olderNames(this.change, columns), olderNames(other, targets)];
    const orphans = (): number => {
      // The rows of a new or emptied table are yet to come: those are checked at the end.
      if (keys.length < targets.length || this.isEmpty(other!)) return 0;
      const filled = own.map((name) => `own.${name} NOTNULL`).join(' AND ');
      const same = keys.map((key, at) => `other.${key} = own.${own[at]}`).join(' AND ');
      const query = `SELECT count(*) FROM ${FILE}.${quoteName(this.change.older.name)} AS own WHERE ${filled}
        AND NOT EXISTS (SELECT 1 FROM ${FILE}.${quoteName(other!.older.name)} AS other WHERE ${same})`;
      return Number(this.file.reader!.values(query)[0]![0]);
    };
    const message = `${columns.join(', ')} must point to ${table}.${targets.join(', ')}.`;
    if (own.length < columns.length) this.add(message, 'safe');
    else this.add(message, 'needs-check', orphans);
  }

  private addKeyStep({ columns: names }: GpkgIndex): void {
    const { older, newer, origins } = this.change;
    const [before] = older.parts;
    const readings = names.map((name) => {
      const column = newer.parts[0].columns.find((one) => one.name === name)!;
      return { column, from: origins.get(column)?.column.name };
    });
    const isConverted = readings.some(
      ({ column, from }) => from && isRewritten(origins.get(column)!.column, column),
    );
    const keys = [
      [before.key.name],
      ...indexesIn(this.file.reader!, before.name)
        .filter(({ unique }) => unique)
        .map(({ columns }) => columns),
    ];
    const isImplied = keys.some((key) =>
      key.every((name) => readings.some(({ from }) => from === name)),
    );
    if (isImplied && !isConverted) return;
    const twins = async (): Promise<number> => {
      const count = await countMisfits(this.file.reader!, before, readings, true);
      if (count > 0 || isConverted || readings.some(({ from }) => !from)) return count;
      // The collation of a column may take more values for the same than the design does.
      const list = readings.map(({ from }) => quoteName(from!));
      const groups = `SELECT count(*) AS size FROM ${FILE}.${quoteName(before.name)}
        WHERE ${list.map((name) => `${name} NOTNULL`).join(' AND ')} GROUP BY ${list.join()}`;
      return Number(this.file.reader!.values(`SELECT total(size - 1) FROM (${groups})`)[0]![0]);
    };
    this.add(`Keep ${names.join(', ')} unique.`, 'needs-check', twins);
  }

  private add(message: string, risk: Step['risk'], count?: () => number | Promise<number>): void {
    const featureType = this.change.newer.type.name;
    const step: Step = {
      featureType,
      message: `${this.change.newer.name}: ${message}`,
      risk,
      sql: [],
    };
    if (this.isEmpty(this.change)) step.risk = 'safe';
    else if (count) step.offenders = this.actions.counter([featureType, message], count);
    this.steps.push(step);
  }
}
