// The steps that change existing tables, each tried on a rehearsal, with what depends on them.
import type { GpkgColumn } from '../../../../src-core/formats/geopackage/plan';
import type { Step } from '../../../../src-core/sql/migrate/migration';
import { InputError } from '../../../../src-core/util/input-error';
import { styleUses } from '../../../pipeline/publish/stored-styles';
import { isSameName, listedNames, tokensOf, unquoted, wordOf } from '../read/table-sql';
import { runInFile, type Action, type Actions } from './actions';
import { Alteration } from './alter';
import { indexTriggersOf, stylesOf, type GeoPackageCatalog } from './catalog';
import { isRewritten, LEAVING, type LayerChange } from './change';
import { Definition } from './definition';
import type { TargetFile } from './file';
import { IndexChange } from './indexes';
import { placedIn, type Placed } from './plan';
import { dropSql, isNamed, Rehearsal, type Fault, type SchemaObject } from './rehearsal';
import {
  dependantsOf,
  inOrder,
  keepViewColumns,
  ran,
  renameColumn,
  renameTable,
  spatialIndexName,
} from './renames';

export interface Tools {
  file: TargetFile;
  catalog: GeoPackageCatalog;
  actions: Actions;
}

export class TableSteps {
  /** The change that was last worked on, for the message of a failure. */
  current: LayerChange;
  private readonly steps: Step[] = [];
  private readonly rehearsal: Rehearsal;

  constructor(
    private readonly changes: LayerChange[],
    private readonly tools: Tools,
    private readonly isEmpty: (change: LayerChange) => boolean,
  ) {
    this.current = changes[0]!;
    this.rehearsal = new Rehearsal(tools.file.reader!);
  }

  /** Throws what SQLite would throw when the steps are run. */
  plan(): Step[] {
    const known = this.rehearsal.faults();
    this.each((change) => this.noteDependants(change));
    this.renameTables();
    this.each((change) => this.renameColumns(change));
    const indexes = this.each((change) => this.dropIndexes(change));
    for (const object of this.marked().filter(({ type }) => type !== 'table'))
      this.dropDependant(object);
    this.each((change, at) => this.alter(change, indexes[at]!));
    this.each((change, at) => {
      const sql = ran(this.rehearsal, indexes[at]!.creatingSql());
      if (sql.length > 0) this.add(`Index ${change.newer.name}.`, sql);
    });
    const [pointing] = this.marked();
    if (pointing)
      throw new InputError(`the table ${pointing.name} points to a column that would go`);
    this.dropBroken(known);
    return this.steps;
  }

  inOlderNames(text: string): string {
    return this.changes.reduce((result, change) => change.inOlderNames(result), text);
  }

  close(): void {
    this.rehearsal.close();
  }

  private each<Result>(work: (change: LayerChange, at: number) => Result): Result[] {
    return this.changes.map((change, at) => work((this.current = change), at));
  }

  /** The statements have been rehearsed already. */
  private add(message: string, sql: string[], more: Partial<Step> = {}, action?: Action): void {
    const step: Step = {
      featureType: this.current.newer.type.name,
      message: this.inOlderNames(message),
      risk: 'safe',
      sql,
      ...more,
    };
    this.steps.push(
      this.tools.actions.step(step, action ?? (() => runInFile(this.tools.file.db, sql))),
    );
  }

  private noteDependants(change: LayerChange): void {
    const stylesUsing = ({ part, column }: Placed): string[] =>
      stylesOf(this.tools.file.reader!, part.name)
        .filter(({ styleQML = '', styleSLD = '' }) => styleUses(styleQML + styleSLD, column.name))
        // The design's own style is stored anew.
        .filter(({ styleName }) => !(change.newer.type.style && styleName === part.name))
        .map(({ styleName }) => `the style ${styleName}`);
    const note = (says: string, users: string[], risk: Step['risk'] = 'safe'): void => {
      if (users.length > 0)
        this.add(`${change.newer.name}: ${says}: ${users.join(', ')}.`, [], { risk });
    };
    for (const placed of change.dropped) {
      note(
        `Without ${placed.column.name}, this no longer draws as it did`,
        stylesUsing(placed),
        'destructive',
      );
    }
    for (const { column } of placedIn(change.newer)) {
      const origin = change.origins.get(column);
      if (
        column.property.required &&
        !origin?.column.property.required &&
        origin?.column.name !== change.older.parts[0].key.name
      ) {
        note(
          `This adds rows without ${column.name}, and will fail`,
          this.triggersOmitting(change, origin?.column ?? column, column),
          'destructive',
        );
      }
      if (!origin) continue;
      const { part, column: before } = origin;
      const isRetyped = isRewritten(before, column);
      if (before.name === column.name && before.sqlType === column.sqlType && !isRetyped) continue;
      const { objects, mark } = dependantsOf(this.rehearsal, part.name, before.name);
      const isOwn = (one: SchemaObject): boolean => one.type === 'table' && one.name === part.name;
      const expressions = new Definition(objects.find(isOwn)!.sql)
        .expressionsUsing(mark, before)
        .map((text) => text.replaceAll(mark, () => before.name));
      const others = objects.filter((one) => !isOwn(one) && !part.indexes.some(isNamed(one.name)));
      const users = [...expressions, ...others.map(labelOf), ...stylesUsing(origin)];
      const isUncertain =
        isRetyped &&
        before.storage !== 'shape' &&
        (expressions.length > 0 || others.some(({ type }) => type === 'trigger'));
      if (isUncertain)
        note(
          `This was written for ${before.name} as ${before.property.type}, and may now fail or give other results`,
          users,
          'destructive',
        );
      else
        note(
          `This uses ${before.name}, and ${before.name === column.name ? 'is kept' : 'gets its new name'}`,
          users,
        );
    }
  }

  /** Those that insert into the table and leave a column to a default that it does not have. */
  private triggersOmitting(change: LayerChange, { name }: GpkgColumn, after: GpkgColumn): string[] {
    if (
      (after.rules.default ?? after.rules.defaultTo) !== undefined ||
      after.name === change.newer.parts[0].key.name
    )
      return [];
    const omits = ({ type, sql }: SchemaObject): boolean => {
      const tokens = type === 'trigger' ? tokensOf(sql) : [];
      return tokens.some(
        (token, at) =>
          wordOf(tokens[at - 1]) === 'INTO' &&
          isSameName(unquoted(token), change.older.name) &&
          tokens[at + 1]?.text === '(' &&
          !listedNames(tokens.slice(at)).some((one) => isSameName(one, name)),
      );
    };
    return this.rehearsal.objects().filter(omits).map(labelOf);
  }

  private renameTables(): void {
    const moves = this.changes.flatMap((change) =>
      [...change.parts].flatMap(([{ name: to }, { name: from, shape }]) =>
        from === to ? [] : { from, to, change, shape },
      ),
    );
    for (const { from, to, change, shape } of inOrder(moves)) {
      this.current = change;
      const sql = renameTable(this.rehearsal, { from, to }, shape?.name);
      this.add(`Rename the table ${from} to ${to}.`, sql, { renames: { from, to } }, () => {
        runInFile(this.tools.file.db, sql);
        this.tools.catalog.renameTable({ from, to });
      });
    }
  }

  private renameColumns(change: LayerChange): void {
    const { rehearsal } = this;
    const { file, catalog } = this.tools;
    for (const part of change.older.parts) {
      const table = change.nameNow(part);
      const moves = change.renamingsIn(part);
      const sql: string[] = [];
      const index = part.shape && spatialIndexName(table, part.shape.name);
      const isShapeLeaving =
        part.shape && change.columnNow(part, part.shape.name).startsWith(LEAVING);
      const isIndexLeaving =
        index && rehearsal.reader.has(index) && (isShapeLeaving || change.hasNewKey);
      if (isIndexLeaving) {
        sql.push(
          ...ran(
            rehearsal,
            [...indexTriggersOf(rehearsal.reader, table), { type: 'table', name: index }].map(
              dropSql,
            ),
          ),
        );
      }
      if (moves.length + sql.length === 0) continue;
      sql.push(
        ...keepViewColumns(
          rehearsal,
          table,
          moves.map(({ from }) => from),
        ),
      );
      const views = rehearsal.objects().filter(({ type }) => type === 'view');
      const viewColumns = views.map(({ name }) => rehearsal.columnsOf(name));
      for (const move of inOrder(moves)) sql.push(...renameColumn(rehearsal, table, move));
      // A view of "*" passes the new names on.
      const passedOn = views.map(({ name }, at) =>
        rehearsal
          .columnsOf(name)
          .flatMap((to, place) =>
            to === viewColumns[at]![place] ? [] : { from: viewColumns[at]![place]!, to },
          ),
      );
      const kept = moves.filter(({ to }) => !to.startsWith(LEAVING));
      const message =
        kept.length > 0 ? `Rename the columns of ${table}.` : `Set aside what ${table} loses.`;
      this.add(message, sql, {}, () => {
        runInFile(file.db, sql);
        for (const move of inOrder(moves)) catalog.renameColumn(table, move);
        for (const move of inOrder(kept)) catalog.renameInStyles(table, move);
        for (const [at, { name }] of views.entries()) {
          for (const move of inOrder(passedOn[at]!)) catalog.renameColumn(name, move);
          for (const { to } of passedOn[at]!)
            if (to.startsWith(LEAVING)) catalog.forgetColumn(name, to);
        }
        if (isIndexLeaving && !isShapeLeaving) catalog.noteShapes(table, true);
        catalog.changed.add(table);
      });
    }
  }

  private dropIndexes(change: LayerChange): IndexChange {
    const indexes = new IndexChange(change, this.rehearsal);
    const sql = ran(this.rehearsal, indexes.droppingSql);
    const labels = indexes.dropped.map(
      ({ unique, columns }) => `the ${unique ? 'unique key' : 'index'} on ${columns.join(', ')}`,
    );
    const { name } = change.newer;
    if (labels.length > 0) this.add(`${name}: Drop ${labels.join('; ')}.`, sql);
    else if (sql.length > 0) this.add(`${name}: Drop the indexes that get another name.`, sql);
    return indexes;
  }

  /** What still uses a column that goes. */
  private marked(): SchemaObject[] {
    return this.rehearsal.objects().filter(({ sql }) => sql.includes(LEAVING));
  }

  private dropDependant(object: SchemaObject, why?: string): void {
    const column =
      tokensOf(object.sql)
        .map(unquoted)
        .find((name) => name.startsWith(LEAVING)) ?? '';
    this.current =
      this.changes.find((change) => change.inOlderNames(column) !== column) ?? this.current;
    const triggers = this.rehearsal.objects(object.name).filter(({ type }) => type === 'trigger');
    const sql = ran(this.rehearsal, [dropSql(object)]);
    const labels = [object, ...(object.type === 'view' ? triggers : [])]
      .map(labelOf)
      .join(' with ');
    this.add(
      `Drop ${labels}, which ${why ?? `uses ${column}`}.`,
      sql,
      { risk: 'destructive' },
      () => {
        runInFile(this.tools.file.db, sql);
        if (object.type === 'view') this.tools.catalog.forget(object.name);
      },
    );
  }

  private alter(change: LayerChange, indexes: IndexChange): void {
    const { file, catalog } = this.tools;
    const { older, newer } = change;
    const keys = indexes.dropped.flatMap(({ isConstraint, columns }) =>
      isConstraint ? [columns] : [],
    );
    const alteration = new Alteration(change, this.rehearsal, keys);
    const risk = this.isEmpty(change) ? 'safe' : 'destructive';
    for (const loss of alteration.losses) this.add(`${newer.name}: Drop ${loss}.`, [], { risk });
    if (alteration.sql.length === 0) return;
    const message = alteration.isRebuild
      ? `Make the table ${newer.name} anew, and copy its rows.`
      : `Alter the table ${newer.name}.`;
    this.add(message, alteration.sql, {}, async () => {
      await alteration.run(file);
      for (const part of older.parts) {
        const name = change.nameNow(part);
        for (const column of change.leaving(part)) catalog.forgetColumn(name, column);
        if (!newer.parts.some((one) => one.name === name)) catalog.forget(name);
      }
      for (const { part, column } of placedIn(newer)) {
        catalog.changed.add(part.name);
        if (column.storage !== 'shape') continue;
        const isNew = change.addedTo(part).includes(column);
        if (isNew || isRewritten(change.origins.get(column)!.column, column))
          catalog.noteShapes(part.name, isNew);
      }
    });
  }

  /** Such as a view on a view that went, or a trigger that copies "*". */
  private dropBroken(known: Fault[]): void {
    const names = (name: string): string[] => [
      name,
      ...this.changes.flatMap(({ older, newer }) => (newer.name === name ? older.name : [])),
    ];
    const isNew = ({ type, name }: Fault): boolean =>
      !known.some((one) => one.type === type && names(name).includes(one.name));
    for (let fault; (fault = this.rehearsal.faults().find(isNew));) {
      if (fault.type === 'table')
        throw new InputError(`the table ${fault.name} points to a key that would go`);
      this.dropDependant(fault, `would fail (${fault.reason})`);
    }
  }
}

function labelOf({ type, name }: SchemaObject): string {
  return `the ${type} ${name}`;
}
