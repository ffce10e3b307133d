import { profileLayer } from '../../src-core/data/profile';
import type { ColumnsProfile } from '../../src-core/data/profile/report';
import type { JobContext, JobHandler, JobInput, ScanResult } from '../../src-core/api/jobs';
import { InputError } from '../../src-core/util/input-error';
import type { Source } from '../../src-core/model/project';
import { isInDatabase, tableSourcesOf } from '../databases/store/sources';
import { ownerOfSchema, readDesign } from '../sources/designs';
import { HoldsNoData } from '../pipeline/format';
import { designsPassedOver } from '../sources/passed-over';
import {
  findSources,
  formatLabel,
  noSuchLayer,
  openLayer,
  openStore,
  pathOf,
} from '../sources/open';
import { chosenSources, contentsAt } from '../sources/web/sources';

/** The share of one file's profile that another thread is making. */
interface Help {
  path?: string;
  profile: Promise<ColumnsProfile>;
}

export const scan: JobHandler<'scan'> = (input, context) => scanWithHelp(input, context);

export async function scanWithHelp(
  { sources, sampleRows, dataOnly }: JobInput<'scan'>,
  context: JobContext,
  help?: Help,
): Promise<ScanResult> {
  const result: ScanResult = { layers: [], designs: [], diagnostics: [] };

  /** Bad input costs only the source that has it. */
  async function orReport(work: () => Promise<void>, mayBeEmpty = false): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message } = error;
      if (result.diagnostics.some((known) => known.message === message)) return;
      const severity = mayBeEmpty && error instanceof HoldsNoData ? 'warning' : 'error';
      result.diagnostics.push({ code: 'unreadable-source', severity, message, path: '' });
    }
  }

  const layers = new Map<string, Source>();
  for (const given of sources) {
    await orReport(async () => {
      if (isInDatabase(given)) {
        return (await tableSourcesOf(given)).forEach((one) => layers.set(JSON.stringify(one), one));
      }
      if (given.url !== undefined) {
        const contents = await contentsAt(given);
        if (contents.design) return void result.designs.push(contents.design);
        return chosenSources(contents).forEach((one) => layers.set(JSON.stringify(one), one));
      }
      const source = await ownerOfSchema(given);
      const design = !dataOnly && (await readDesign(source, (one) => result.diagnostics.push(one)));
      if (design) return void result.designs.push(design);

      if (source.layer === undefined) {
        result.diagnostics.push(...(await designsPassedOver(pathOf(source))));
      }
      const found: NamedLayer[] = [];
      const datasets = await findSources(pathOf(source));
      for (const { path } of datasets) {
        context.progress(0);
        const list = async (): Promise<void> => {
          found.push(...(await layersOf({ ...source, path })));
        };
        await orReport(list, datasets.length > 1);
      }
      const wanted = found.filter(({ name }) => name === (source.layer ?? name));
      if (found.length > 0 && wanted.length === 0) {
        throw noSuchLayer(
          source,
          found.map(({ name }) => name),
        );
      }
      for (const layer of wanted) layers.set(JSON.stringify(layer.source), layer.source);
    });
  }

  for (const [index, source] of [...layers.values()].entries()) {
    const progress: JobContext['progress'] = (part) =>
      context.progress((index + part) / layers.size);
    await orReport(async () => {
      const { store, typeName } = await openLayer(source);
      try {
        const shared = help && help.path === source.path ? help.profile : undefined;
        const options = { sampleRows, onProgress: progress, shared };
        const profile = await profileLayer(store, typeName, options);
        result.layers.push({
          source,
          format: await formatLabel(source, store, typeName),
          ...profile,
        });
      } finally {
        await store.close();
      }
    });
  }
  return result;
}

interface NamedLayer {
  name: string;
  source: Source;
}

/** Each source names its layer only where the file has several. */
async function layersOf(source: Source): Promise<NamedLayer[]> {
  const { path } = source;
  const store = await openStore(source);
  const names = await store.typeNames().finally(() => store.close());
  const overrides = Object.entries(source).filter(
    ([key, value]) => key !== 'layer' && value !== undefined,
  );
  return names.map((name) => {
    const layer = names.length > 1 ? { layer: name } : {};
    return { name, source: { path, ...layer, ...Object.fromEntries(overrides) } };
  });
}
