import { resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { JobCancelled, type JobContext } from '../../../src-core/api/jobs';
import { hasErrors, type Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import {
  addressOf,
  DATABASE_SCHEMES,
  databaseAt,
  kindOfAddress,
  workspaceOf,
} from '../../../src-core/model/address';
import type {
  LoadMode,
  PublishOrder,
  PublishPlan,
  VerifyMode,
} from '../../../src-core/api/publishing';
import { counted } from '../../../src-core/util/text';
import { refusalsOf } from '../../pipeline/publish/refusals';
import { withoutPassword } from '../../databases/connection/passwords';
import { Refusal } from './exit';
import { loadProject, printDiagnostics, refusalFor, type Input } from './input';
import { writeResult } from './output';
import { printable, printNote, withProgress } from './terminal';

interface PublishOptions {
  to: string;
  withData?: boolean;
  mode?: LoadMode;
  verify?: VerifyMode;
  tolerance?: number;
  type?: string[];
  dryRun?: boolean;
  allowDataLoss?: boolean;
  workspace?: string;
  database?: string;
  databaseHost?: string;
}

const MODES: LoadMode[] = ['append', 'replace', 'update'];
const VERIFY_MODES: VerifyMode[] = ['exact', 'tolerance', 'normalised', 'topological'];

const WAYS_OUT: Record<string, string> = {
  'needs-consent': 'Give it with --allow-data-loss.',
  'needs-mode': 'Choose with --mode.',
};

export function addPublishCommand(program: Command): void {
  const gather = (name: string, names: string[] = []): string[] => [...names, name];
  program
    .command('publish')
    .description('create or migrate the tables of a project, and load their rows')
    .argument('<project>', 'a project file')
    .requiredOption('--to <target>', 'a database or GeoServer URL, a .gpkg file, or a connection')
    .option('--with-data', 'load the rows of the sources too')
    .addOption(new Option('--mode <mode>', 'what to do with a table that has rows').choices(MODES))
    .addOption(
      new Option('--verify <mode>', 'read the rows back and compare').choices(VERIFY_MODES),
    )
    .option('--tolerance <distance>', 'how far a point may be off, in CRS units', distance)
    .option(
      '--type <name>',
      'only this feature type and those it points to; can be repeated',
      gather,
    )
    .option('--dry-run', 'print the plan and its SQL, and change nothing')
    .option('--allow-data-loss', 'consent to steps that drop values or replace rows')
    .option('--workspace <name>', 'GeoServer: the workspace to publish in')
    .option(
      '--database <target>',
      'GeoServer: the PostGIS database with the tables; else a GeoPackage is uploaded',
    )
    .option('--database-host <host:port>', 'GeoServer: where it reaches that database')
    .action(runPublish);
}

async function runPublish(path: string, options: PublishOptions): Promise<void> {
  const input = await loadProject(path);
  if (hasErrors(input.diagnostics)) {
    printDiagnostics(input.diagnostics, input.file);
    throw refusalFor(input.diagnostics, path);
  }
  const address = addressIn(input, options.to);
  if (kindOfAddress(address) === 'geoserver') return publishToGeoServer(input, address, options);
  if (options.workspace ?? options.database ?? options.databaseHost) {
    throw new InputError('--workspace and --database are for publishing to a GeoServer.');
  }
  const order = orderOf(input, address, options);
  await (options.dryRun ? showPlan(order, input) : publishToDatabase(order, input));
}

function addressIn({ project, baseDir }: Input, target: string): string {
  const connection = project.connections?.find(({ name }) => name === target);
  const address = connection ? addressOf(connection, baseDir) : target;
  if (kindOfAddress(address) !== 'geopackage') return withoutPassword(address);
  if (connection || (/\.gpkg$/i.test(target) && !target.includes('://'))) return resolve(address);
  const names = project.connections?.map(({ name }) => name).join(', ');
  throw new InputError(
    `--to takes a ${DATABASE_SCHEMES} or https:// URL, a .gpkg file or a connection${names ? ` (${names})` : ''}.`,
  );
}

function orderOf(
  { project, baseDir }: Input,
  address: string,
  options: PublishOptions,
): PublishOrder {
  const { withData = false, mode, tolerance, allowDataLoss = false } = options;
  const verify = options.verify ?? (tolerance === undefined ? undefined : 'tolerance');
  if (!withData && (mode ?? verify)) {
    throw new InputError(`${mode ? '--mode' : '--verify'} is about rows. Add --with-data.`);
  }
  if ((verify === 'tolerance') !== (tolerance !== undefined)) {
    throw new InputError('--verify tolerance and --tolerance go together.');
  }
  const request = { project, baseDir, address, typeNames: options.type, withData, mode };
  return { ...request, allowDataLoss, verify: verify && { mode: verify, tolerance } };
}

/** The SQL goes to stdout. It exits as the publish would, were its data loss allowed. */
async function showPlan(order: PublishOrder, input: Input): Promise<void> {
  const { planPublish } = await import('../../jobs/publish');
  const plan = await withProgress('Planning', (context) => planPublish(order, context));
  if (plan.place) printNote(`Plan for ${plan.place}:`);
  for (const line of describe(plan, order)) printNote(line);
  await writeResult(plan.sql);
  const refusals = refusalsOf(plan, { ...order, allowDataLoss: true });
  if (plan.losesData && !order.allowDataLoss) printNote('Publishing this needs --allow-data-loss.');
  report([...plan.diagnostics, ...refusals], input, 'This plan cannot be published.');
}

async function publishToDatabase(order: PublishOrder, input: Input): Promise<void> {
  const { publish } = await import('../../jobs/publish');
  const { applied, loaded, diagnostics } = await withProgress('Publishing', (context) =>
    untilInterrupted(context, (watched) => publish(order, watched)),
  );
  const lines = [
    ...applied,
    ...loaded.map(
      ({ table, rows, verified }) =>
        `Loaded ${counted(rows, 'row')} into ${table}${verified ? ', read back and found equal' : ''}.`,
    ),
  ];
  if (lines.length === 0 && !hasErrors(diagnostics)) lines.push('Nothing to change.');
  await writeResult(lines.map((line) => `${printable(line)}\n`).join(''));
  const outcome =
    applied.length > 0 ? 'Only the steps listed were applied.' : 'Nothing was published.';
  report(diagnostics, input, outcome);
}

async function publishToGeoServer(
  input: Input,
  address: string,
  options: PublishOptions,
): Promise<void> {
  const { project, baseDir } = input;
  const database = options.database && addressIn(input, options.database);
  if (database && !databaseAt(database)?.isGeoServerStore) {
    throw new InputError(
      '--database takes a PostGIS database. Leave it out to upload a GeoPackage.',
    );
  }
  if (options.mode ?? options.verify ?? (database && options.withData)) {
    throw new InputError(
      'GeoServer loads no rows into a database. Publish them to the database first.',
    );
  }
  const connection = project.connections?.find(({ name }) => name === options.to);
  const order = {
    project,
    baseDir,
    address,
    database,
    databaseHost: options.databaseHost,
    typeNames: options.type,
    workspace: options.workspace ?? workspaceOf(project, connection),
    dryRun: options.dryRun ?? false,
  };
  const { publishGeoServer } = await import('../../jobs/geoserver/publish');
  const { steps, layers, diagnostics } = await withProgress('Publishing', (context) =>
    publishGeoServer(order, context),
  );
  const links = layers.flatMap(({ name, wms, wfs }) => [
    `${name} WMS: ${wms}`,
    `${name} WFS: ${wfs}`,
  ]);
  await writeResult(
    [...steps, ...(order.dryRun ? [] : links)].map((line) => `${printable(line)}\n`).join(''),
  );
  report(diagnostics, input, 'The layers are not published.');
}

/** Ctrl+C rolls back. A second one ends the program at once. */
async function untilInterrupted<Result>(
  context: JobContext,
  work: (context: JobContext) => Promise<Result>,
): Promise<Result> {
  let isInterrupted = false;
  const interrupt = (): void => void (isInterrupted = true);
  process.once('SIGINT', interrupt);
  try {
    return await work({
      progress(fraction) {
        if (isInterrupted) throw new JobCancelled();
        context.progress(fraction);
      },
    });
  } catch (error) {
    throw error instanceof JobCancelled ? new Refusal('Cancelled. Nothing was changed.') : error;
  } finally {
    process.off('SIGINT', interrupt);
  }
}

function describe({ steps, tables }: PublishPlan, { withData, mode }: PublishOrder): string[] {
  const lines = [
    ...steps.map(({ risk, message, offendingRows }) => {
      const count = offendingRows === undefined ? '' : ` Rows that do not fit: ${offendingRows}.`;
      return `${risk.padEnd(11)}  ${message}${count}`;
    }),
    ...tables
      .filter(({ hasSource }) => withData && hasSource)
      .map(({ table, hasRows, deletedRows }) => {
        const deleting =
          deletedRows === undefined ? '' : `, deleting ${counted(deletedRows, 'row')}`;
        return `Loads the rows of ${table}${hasRows && mode ? ` (${mode})` : ''}${deleting}.`;
      }),
  ];
  return lines.length > 0 ? lines : ['Nothing to change.'];
}

function report(diagnostics: Diagnostic[], { file }: Input, refusal: string): void {
  const shown = diagnostics
    .filter(({ severity, code }) => severity !== 'info' || code === 'suggestion')
    .map((one) => ({ ...one, message: [one.message, WAYS_OUT[one.code] ?? []].flat().join(' ') }));
  printDiagnostics(shown, file);
  if (hasErrors(diagnostics)) throw new Refusal(refusal, diagnostics);
}

function distance(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (Number.isFinite(value) && value >= 0) return value;
  throw new InvalidArgumentError('Give a number of 0 or more, such as 0.001.');
}
