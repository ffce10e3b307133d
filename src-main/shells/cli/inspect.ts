import type { Command } from 'commander';
import type { GeometryProfile, LayerReport } from '../../../src-core/data/profile/report';
import type { Guess } from '../../../src-core/data/store';
import { hasErrors } from '../../../src-core/model/diagnostic';
import { counted, formatCount } from '../../../src-core/util/text';
import { valueIn, type Value } from '../../../src-core/values/value';
import { layersOfDesign } from './design-layers';
import { EXIT } from './exit';
import { printDiagnostics, scanSources } from './input';
import { addSourceOptions, type SourceOptions } from './source-options';
import { wholeNumber } from './options';
import { writeResult } from './output';
import { formatTable, printable } from './terminal';

interface InspectOptions extends SourceOptions {
  json?: boolean;
  rows: number;
}

const MOST_SAMPLE_ROWS = 1_000_000;
const WIDEST_CELL = 32;

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('profile every row of every layer')
    .argument('<source>', 'a data file, zip, folder or schema')
    .option('--json', 'print the profile as JSON')
    .option('--rows <n>', 'the number of sample rows', wholeNumber(MOST_SAMPLE_ROWS), 5);
  addSourceOptions(command).action(runInspect);
}

async function runInspect(path: string, options: InspectOptions): Promise<void> {
  let scanned = await scanSources([path], options, options.rows);
  const holdsItsRows = scanned.designs.some(({ source, project }) =>
    project.featureTypes.some((type) => type.source?.path && type.source.path === source.path),
  );
  if (holdsItsRows)
    scanned = await scanSources([path], { ...options, layer: undefined }, options.rows, true);
  const { designs, diagnostics } = scanned;
  const layers = [...scanned.layers, ...designs.flatMap((one) => layersOfDesign(one, options))];
  printDiagnostics(diagnostics);
  await writeResult(
    options.json
      ? `${JSON.stringify({ layers: layers.map(layerAsJson), diagnostics }, null, 2)}\n`
      : printable(layers.map(layerAsText).join('\n')),
  );
  if (hasErrors(diagnostics)) process.exitCode = EXIT.badInput;
}

function layerAsJson({ schema, format, count, geometries, fields, sample }: LayerReport): object {
  const [geometry] = geometries;
  return {
    name: schema.name,
    format,
    count,
    extent: geometry?.extent ?? null,
    encoding: schema.encoding ?? null,
    geometry: geometry ? geometryAsJson(geometry) : null,
    fields: fields.map(({ top, histogram, ...field }) => ({
      ...field,
      min: field.min ?? null,
      max: field.max ?? null,
    })),
    sample,
    guesses: schema.guesses.map(({ choices, ...guess }) => guess),
  };
}

function geometryAsJson({ spec, nulls }: GeometryProfile): object {
  const { type, crs = null, z = false, m = false, wkt } = spec;
  return { type, crs, z, m, wkt, nulls };
}

function layerAsText({ schema, format, count, geometries, fields, sample }: LayerReport): string {
  const facts = [...geometries.flatMap(geometryFacts), ...schema.guesses.map(guessFact)];
  const profile = fields.map((field) => [
    cell(field.name),
    field.type,
    formatCount(field.nulls),
    `${field.distinctIsEstimate ? 'about ' : ''}${formatCount(field.distinct)}`,
    cell(field.min ?? null),
    cell(field.max ?? null),
  ]);
  const rows = sample.map((row) => fields.map(({ name }) => cell(valueIn(row, name))));

  const tables = [facts];
  if (fields.length > 0) {
    tables.push([['Field', 'Type', 'Nulls', 'Distinct', 'Min', 'Max'], ...profile]);
    if (rows.length > 0) tables.push([fields.map(({ name }) => cell(name)), ...rows]);
  }
  const blocks = tables.map((table) =>
    formatTable(table)
      .map((line) => `  ${line}\n`)
      .join(''),
  );
  return `${schema.name}: ${format}, ${counted(count, 'row')}\n${blocks.join('\n')}`;
}

function geometryFacts({ spec, nulls, extent }: GeometryProfile): string[][] {
  const dimensions = `${spec.z ? 'Z' : ''}${spec.m ? 'M' : ''}`;
  const shape = `${spec.type} ${dimensions}`.trimEnd();
  return [
    ['Geometry', nulls > 0 ? `${shape}, ${counted(nulls, 'row')} without` : shape],
    ['Extent', extent?.join(', ') ?? 'none'],
  ];
}

function guessFact({ label, value, valueLabel, evidence }: Guess): string[] {
  const detail = valueLabel && valueLabel !== value ? ` (${valueLabel})` : '';
  return [label, `${value ?? 'unknown'}${detail}. ${evidence}`];
}

function cell(value: Value): string {
  if (value === null) return '';
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  const characters = [...text.replace(/\s+/g, ' ')];
  if (characters.length <= WIDEST_CELL) return characters.join('');
  return `${characters.slice(0, WIDEST_CELL - 1).join('')}…`;
}
