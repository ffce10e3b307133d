// Publishes to a GeoPackage, the target that needs no server. All of it is one transaction.
import type { NumberColumn } from '../../../../src-core/data/batch/batch';
import type { SqlPlan, SqlTable } from '../../../../src-core/sql/plan/plan';
import { oneLine } from '../../../../src-core/sql/syntax/standard';
import type { Migration, MigrationOptions, Step } from '../../../../src-core/sql/migrate/migration';
import { pairColumns, pairTables } from '../../../../src-core/sql/migrate/pairs';
import type { Project } from '../../../../src-core/model/project';
import type { Diagnostic } from '../../../../src-core/model/diagnostic';
import { findType } from '../../../../src-core/model/resolve';
import { idOf } from '../../../../src-core/editing/lookup';
import { absoluteSource } from '../../../../src-core/model/sources';
import type { OutgoingRows, Limit, RowRequest } from '../../../pipeline/export/outgoing-rows';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { unpublishedEdits } from '../../../pipeline/publish/views';
import { InputError } from '../../../../src-core/util/input-error';
import { quoteName } from '../../../../src-core/util/quote';
import type { LoadOrder, OpenDriver, PublishDriver } from '../../../pipeline/publish/driver';
import { RowsToLoad } from '../../../pipeline/publish/load/rows-to-load';
import { load } from '../../../pipeline/publish/load/loader';
import { Actions } from './actions';
import { GeoPackageCatalog } from './catalog';
import { isRewritten, LayerChange } from './change';
import { Definition } from './definition';
import { existingLayers, namesIn, type LiveLayer } from './existing';
import { TargetFile } from './file';
import { fillsIn, LayerLoader } from './loader';
import { migrateLayers } from './migrate';
import { planLayers, type Layer } from './plan';
import { outlineOf, recordLayer } from './record';
import { objectsIn, Rehearsal } from './rehearsal';
import { countOrphans, isRelated, orphansAround, requireRelations } from './relations';

export const open: OpenDriver = async (path) => new GeopackageDriver(await TargetFile.open(path));

/** SQLite would store it as no value. */
const isNumber: Limit = (values, index) =>
  Number.isNaN((values as NumberColumn).values[index])
    ? 'is NaN, which a GeoPackage cannot store'
    : undefined;

class GeopackageDriver implements PublishDriver {
  readonly supportsTransactionalDdl = true;
  private readonly actions = new Actions();
  private readonly catalog: GeoPackageCatalog;
  private live: LiveLayer[] = [];
  private wanted: Layer[] = [];
  /** The rows that pointed to nothing before anything was changed. */
  private orphans?: ReturnType<typeof orphansAround>;

  constructor(private readonly file: TargetFile) {
    this.catalog = new GeoPackageCatalog(file);
  }

  plan(project: Project): SqlPlan {
    return planLayers(project, namesIn(this.file.reader));
  }

  async existing(wanted: SqlPlan): Promise<SqlPlan> {
    this.wanted = wanted.tables as Layer[];
    const plan = await existingLayers(this.file.reader, wanted);
    this.live = plan.tables as LiveLayer[];
    return { ...plan, diagnostics: await editsOfViews(this.file.reader, wanted.project) };
  }

  originOf({ type: { source, ...type } }: SqlTable, baseDir: string): string | undefined {
    const path = source && absoluteSource(source, baseDir).path;
    if (!path || !this.file.is(path)) return undefined;
    // The source still has the older name of a table that was renamed since.
    const own = this.live.find((layer) => idOf(layer.type) === idOf(type));
    return (
      this.file.reader?.tableNamed(source.layer ?? '') ?? own?.name ?? this.live[0]?.name ?? '?'
    );
  }

  migrate(older: SqlPlan, newer: SqlPlan, options: MigrationOptions): Migration {
    const { file, catalog, actions } = this;
    return migrateLayers(older, newer, options, { file, catalog, actions });
  }

  script(steps: Step[]): string {
    const lines = steps.flatMap(({ message, sql }) => [
      `-- ${oneLine(message)}`,
      ...sql.map((one) => `${one};`),
    ]);
    const remark =
      '-- Publishing also converts values, and keeps the spatial index and the catalogue up to date.';
    return steps.length > 0 ? [remark, 'BEGIN;', ...lines, 'COMMIT;', ''].join('\n') : '';
  }

  async hasRows({ name }: SqlTable): Promise<boolean> {
    return this.file.reader!.values(`SELECT 1 FROM ${FILE}.${quoteName(name)} LIMIT 1`).length > 0;
  }

  get place(): string {
    return `the file ${this.file.name}`;
  }

  async countRows({ name }: SqlTable): Promise<number> {
    return Number(
      this.file.reader!.values(`SELECT count(*) FROM ${FILE}.${quoteName(name)}`)[0]![0],
    );
  }

  obstacleToLoading(table: SqlTable): string | undefined {
    const { name, isView } = table as LiveLayer;
    if (isView) return `${name} is a view, which takes no rows. Load the tables that it reads.`;
    const rehearsal = new Rehearsal(this.file.reader!);
    try {
      const made = rehearsal.objects(name).find(({ type }) => type === 'table')!;
      if (!new Definition(made.sql).hasRowids)
        return `${name} is a table WITHOUT ROWID, which cannot be loaded. Save it again from QGIS or GDAL.`;
      const fault = [...rehearsal.uncopied, ...rehearsal.faults()].find(
        (one) => one.table === name && one.type !== 'table',
      );
      return (
        fault &&
        `${name} cannot take rows here, as its ${fault.type} ${fault.name} fails: ${fault.reason}. Load them with the program that made it.`
      );
    } finally {
      rehearsal.close();
    }
  }

  async openTrial(emptied: SqlTable[]): Promise<PublishDriver | undefined> {
    const reader = this.file.reader!;
    const convertsKey = [...pairTables(this.live, this.wanted)].some(([newer, older]) =>
      [...new LayerChange(older as LiveLayer, newer as Layer).origins].some(
        ([column, from]) =>
          isRewritten(from.column, column) && isRelated(reader, from.part.name, from.column.name),
      ),
    );
    const isAtRisk = convertsKey || emptied.some(({ name }) => isRelated(reader, name));
    return isAtRisk ? new GeopackageDriver(await this.file.trialCopy()) : undefined;
  }

  count(query: string): Promise<number> {
    return this.actions.count(query);
  }

  isRecorded({ tables }: SqlPlan): boolean {
    const recorded = new Set(this.live.map(({ record }) => record?.isCurrent && record.text));
    return tables.every((layer) => recorded.has(outlineOf(layer as Layer)));
  }

  rowRequest(table: SqlTable): RowRequest {
    const live = pairTables(this.live, this.wanted).get(table);
    const fills = live && fillsIn(this.file.reader!, live.name);
    const pairs = live ? [...pairColumns(live, table)] : [];
    const filled = pairs.flatMap(([{ property }, { name }]) =>
      fills!.has(name) ? property.name : [],
    );
    return {
      type: table.type,
      isFilledByTarget: ({ name, defaultTo }) => defaultTo !== undefined || filled.includes(name),
      leavesGenerated: true,
      limitOf: (property) =>
        property.type.startsWith('float') && !property.list ? isNumber : undefined,
    };
  }

  begin(): Promise<void> {
    return this.file.begin();
  }

  apply(step: Step): Promise<void> {
    return this.changing(() => this.actions.apply(step));
  }

  empty(tables: SqlTable[]): Promise<void> {
    const parts = (tables as Layer[]).flatMap((layer) => layer.parts);
    return this.changing(() =>
      this.catalog.withoutIndexTriggers(parts, () => {
        for (const { name } of parts) {
          this.file.db.exec(`DELETE FROM ${FILE}.${quoteName(name)}`);
          this.catalog.noteShapes(name);
        }
      }),
    );
  }

  load(table: SqlTable, outgoing: OutgoingRows, order: LoadOrder): Promise<number> {
    const layer = table as Layer;
    return this.changing(() =>
      this.catalog.withoutIndexTriggers(layer.parts, () => {
        const toLoad = new RowsToLoad(layer, outgoing, order);
        for (const { name } of layer.parts) this.catalog.noteShapes(name);
        return load(toLoad, new LayerLoader(this.file, layer, toLoad), order);
      }),
    );
  }

  record({ tables }: SqlPlan): Promise<void> {
    const { file } = this;
    return file.plainly(() =>
      tables.forEach((one) => recordLayer(file.db, file.reader!, one as Layer)),
    );
  }

  async commit(): Promise<void> {
    await this.file.plainly(() => {
      const pairs = pairTables(this.live, this.wanted);
      const olderName = (name: string): string =>
        [...pairs].find(([newer]) => newer.name === name)?.[1].name ?? name;
      this.catalog.finish(this.wanted.flatMap(({ parts }) => parts));
      requireRelations(this.file.reader!, this.catalog.changed, (name) =>
        countOrphans(this.orphans ?? [], olderName(name)),
      );
    });
    await this.file.commit();
  }

  async rollback(): Promise<Step[]> {
    // What cannot be undone now is undone from the journal by whoever opens the file next.
    await this.close().catch(() => undefined);
    return [];
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private changing<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.file.plainly(() => {
      this.orphans ??= orphansAround(
        this.file.reader!,
        this.live.map(({ name }) => name),
      );
      return work();
    });
  }
}

/** The read-only types are compared with their views as other types are with their tables. */
async function editsOfViews(file: SqliteFile | undefined, project: Project): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  for (const { readOnly, ...type } of project.featureTypes) {
    if (!readOnly || !file) continue;
    const objects = objectsIn(file, type.source?.layer ?? type.name);
    if (!objects.some((one) => one.type === 'view')) continue;
    const wanted = planLayers({ ...project, featureTypes: [type] }, namesIn(file));
    // A view that cannot be read is no reason to refuse a publish of the tables.
    const older = await existingLayers(file, wanted).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    });
    const { path } = findType(project, type.name)!;
    for (const [layer, view] of pairTables(older?.tables ?? [], wanted.tables))
      found.push(...unpublishedEdits(view.type, { ...layer.type, path }));
  }
  return found;
}
