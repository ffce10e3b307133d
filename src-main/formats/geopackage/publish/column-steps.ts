// What changes in the columns and keys of a layer, with the live rows that stand in the way.
import { changesOf } from '../../../../src-core/compare/property';
import type { GpkgColumn, GpkgIndex } from '../../../../src-core/formats/geopackage/plan';
import type { Step } from '../../../../src-core/sql/migrate/migration';
import { FILE } from '../../../pipeline/sqlite';
import { quoteName } from '../../../../src-core/util/quote';
import type { Actions } from './actions';
import { definitionOf, needsConverting, type LayerChange } from './change';
import type { TargetFile } from './file';
import { countMisfits } from './live-rows';
import { placedIn } from './plan';

/** They have no SQL of their own: the step that alters or rebuilds the table does it all. */
export class ColumnSteps {
  readonly steps: Step[] = [];
  /** Some change is beyond ALTER TABLE. */
  needsRebuild = false;

  /** `all` are the changes of every layer, by the newer name of its table. */
  constructor(
    private readonly change: LayerChange,
    private readonly all: ReadonlyMap<string, LayerChange>,
    private readonly file: TargetFile,
    private readonly actions: Actions,
    private readonly isEmpty: (change: LayerChange) => boolean,
  ) {
    for (const { column } of change.dropped) {
      this.add(`Drop ${column.name}, with its values.`, 'destructive');
      this.needsRebuild = true;
    }
    for (const { column } of placedIn(change.newer)) {
      this.addColumnSteps(column);
      this.addRelationStep(column);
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
      countMisfits(this.file.reader!, part, [{ column, from: origin?.column.name }]);
    if (!origin) {
      const isLacking = property.required && !property.generated && property.default === undefined;
      this.add(`Add ${name}.`, isLacking ? 'needs-check' : 'safe', isLacking ? misfits : undefined);
      this.needsRebuild ||=
        property.required ||
        Boolean(property.generated ?? property.geometry) ||
        column.storage === 'shape' ||
        (property.default !== undefined && column.rules.default === undefined);
      return;
    }
    const before = origin.column;
    if (before.name !== name) this.add(`Rename ${before.name} to ${name}.`, 'safe');
    if (!needsConverting(before, column) && definitionOf(before) === definitionOf(column)) return;

    this.needsRebuild = true;
    const changes = changesOf(before.property, property);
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

  private addRelationStep(column: GpkgColumn): void {
    const { name, refersTo } = column;
    const origin = this.change.origins.get(column);
    const other = refersTo && this.all.get(refersTo.table);
    const key = other?.newer.parts[0].columns.find((one) => one.name === refersTo!.column);
    const target = key && other!.origins.get(key);
    const now = target ? { table: target.part.name, column: target.column.name } : refersTo;
    const before = origin?.column.refersTo;
    if (before?.table === now?.table && before?.column === now?.column) return;

    this.needsRebuild = true;
    if (!refersTo) return this.add(`${name} is no longer a relation.`, 'safe');
    const orphans = (): number => {
      const value = `own.${quoteName(origin!.column.name)}`;
      // The rows of a new or emptied table are yet to come: those are checked at the end.
      if (!target || this.isEmpty(other!)) return 0;
      const query = `SELECT count(*) FROM ${FILE}.${quoteName(origin!.part.name)} AS own
        WHERE ${value} NOTNULL AND ${value} NOT IN (SELECT ${quoteName(now!.column)}
          FROM ${FILE}.${quoteName(now!.table)} WHERE ${quoteName(now!.column)} NOTNULL)`;
      return Number(this.file.reader!.values(query)[0]![0]);
    };
    const message = `${name} must point to ${refersTo.table}.${refersTo.column}.`;
    this.add(message, origin ? 'needs-check' : 'safe', origin && orphans);
  }

  private addKeyStep({ columns: names }: GpkgIndex): void {
    const { older, newer, origins } = this.change;
    const [before] = older.parts;
    const readings = names.map((name) => {
      const column = newer.parts[0].columns.find((one) => one.name === name)!;
      return { column, from: origins.get(column)?.column.name };
    });
    const isConverted = readings.some(
      ({ column, from }) => from && needsConverting(origins.get(column)!.column, column),
    );
    const keys = [
      [before.key.name],
      ...before.indexes.filter(({ unique }) => unique).map(({ columns }) => columns),
    ];
    const isImplied = keys.some((key) =>
      key.every((name) => readings.some(({ from }) => from === name)),
    );
    if (isImplied && !isConverted) return;
    const twins = (): Promise<number> => countMisfits(this.file.reader!, before, readings, true);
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
