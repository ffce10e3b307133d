import {
  applyDelivery,
  compareDelivery,
  earlierDeliveryOf,
} from '../../../src-core/data/infer/delivery';
import type { LayerReport } from '../../../src-core/data/profile/report';
import { InputError } from '../../../src-core/util/input-error';
import type { Project, Source } from '../../../src-core/model/project';
import { withoutMapping } from '../../../src-core/model/mapped-paths';
import { findType, resolveTypes } from '../../../src-core/model/resolve';
import { absoluteSource } from '../../../src-core/model/sources';
import { scan } from '../../jobs/scan';
import { printDiagnostics, type Input } from './input';
import { givenSourceOptions } from './source-options';
import { printNote, withProgress } from './terminal';

/** Links types to newer deliveries of their data, and says what changed. */
export async function withDeliveries(
  input: Input,
  layers: LayerReport[],
  chosenType?: string,
): Promise<{ project: Project; done: string }> {
  let { project } = input;
  const matches = matchLayers(project, layers, chosenType);
  for (const [typeName, layer] of matches) {
    const own = findType(project, typeName)?.source;
    const earlier = own && absoluteSource(withoutMapping(own), input.baseDir, project.connections);
    const before = earlier && !isSamePlace(earlier, layer.source) ? await read(earlier) : undefined;
    const after = earlier ? await withSettingsOf(earlier, layer) : layer;
    printDiagnostics(after.diagnostics);

    const delivery = { typeName, before: before?.layers[0], after };
    const { differences, unread } = compareDelivery(project, delivery);
    const namesOf = (areNew: boolean): string[] =>
      unread.filter(({ isNew }) => isNew === areNew).map(({ property }) => property.name);
    const notes = [
      ...differences,
      ...namesOf(true).map((name) => `${name} is new, and is added.`),
      ...namesOf(false).map((name) => `${name} is not in the design, and stays out.`),
    ];
    if (!delivery.before) {
      notes.push('There is no earlier delivery to compare with, so no property is changed.');
    }
    for (const note of notes.length > 0
      ? notes
      : ['The fields and the number of rows are the same.'])
      printNote(`${typeName}: ${note}`);
    project = applyDelivery(project, delivery, namesOf(true), input.baseDir);
  }
  return { project, done: `Linked ${[...matches.keys()].join(', ')} to the new data` };
}

/** The layer for each type that has one. */
export function matchLayers(
  project: Project,
  layers: LayerReport[],
  chosenType?: string,
): Map<string, LayerReport> {
  const names = resolveTypes(project).flatMap((type) => (type.abstract ? [] : type.name));
  if (chosenType !== undefined && !names.includes(chosenType)) {
    throw new InputError(
      `There is no feature type "${chosenType}". Choose from ${names.join(', ')}.`,
    );
  }
  const matches = new Map<string, LayerReport>();
  for (const layer of layers) {
    const typeName = chosenType ?? earlierDeliveryOf(project, layer);
    if (typeName === undefined) {
      printNote(
        `warning: ${layer.schema.name} is like no type's source, and is left out. [not-imported]`,
      );
    } else if (matches.has(typeName)) {
      throw new InputError(`There are several layers for ${typeName}. Choose one with --layer.`);
    } else matches.set(typeName, layer);
  }
  if (matches.size > 0) return matches;
  throw new InputError(`Say with --type which feature type gets this data: ${names.join(', ')}.`);
}

/** The earlier source's settings hold on, but an encoding or CRS only where the new one is unsure. */
async function withSettingsOf(earlier: Source, layer: LayerReport): Promise<LayerReport> {
  const kept = Object.entries(givenSourceOptions(earlier)).filter(([key]) => {
    const guess = layer.schema.guesses.find(({ option }) => option === key);
    if (key === 'layer' || Object.hasOwn(layer.source, key)) return false;
    return key === 'crs' || key === 'encoding' ? !guess?.sure : true;
  });
  if (kept.length === 0) return layer;
  const settings = kept.map(([key, value]) => `${key} ${value}`).join(', ');
  printNote(`${layer.schema.name} is read with ${settings}, like the earlier delivery.`);
  const { layers, diagnostics } = await read({ ...layer.source, ...Object.fromEntries(kept) });
  if (layers[0]) return layers[0];
  throw new InputError(diagnostics.map(({ message }) => message).join('\n'));
}

function read(source: Source): ReturnType<typeof scan> {
  return withProgress('Reading', (context) =>
    scan({ sources: [source], sampleRows: 0, dataOnly: true }, context),
  );
}

function isSamePlace(one: Source, other: Source): boolean {
  return (['path', 'url', 'connection', 'layer'] as const).every((key) => one[key] === other[key]);
}
