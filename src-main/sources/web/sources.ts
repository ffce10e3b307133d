// What a scan makes of an address: a design, or one source for each layer.
import type { DesignReport } from '../../../src-core/data/profile/report';
import type { LayerName } from '../../../src-core/api/jobs';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { counted } from '../../../src-core/util/text';
import { readDesign } from '../designs';
import { noSuchLayer, openStore } from '../open';
import { nameOfAddress } from '../../services/web/address';
import { visit } from './visit';

export interface WebContents {
  /** The source without its login. */
  source: Source;
  design?: DesignReport;
  layers: (LayerName & { id?: string })[];
  isService: boolean;
}

const MOST_UNASKED_LAYERS = 20;

/** Fetches no features of a service. */
export async function contentsAt({ url, ...options }: Source): Promise<WebContents> {
  const found = await visit(url!, { fresh: true });
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const source = { url: found.home, ...Object.fromEntries(given) };
  if ('service' in found) return { source, layers: found.service.layers, isService: true };

  const local = { ...options, path: found.path };
  const design = await readDesign({ ...local, url: found.home });
  if (design) return { source, design: { ...design, source }, layers: [], isService: false };
  const store = await openStore(local);
  const names = await store.typeNames().finally(() => store.close());
  return { source, layers: names.map((name) => ({ name })), isService: false };
}

/** The layer that the source names, or else all of them where those are few. */
export function chosenSources({ source, layers, isService }: WebContents): Source[] {
  const { url, layer, ...options } = source;
  const names = layers.map(({ name }) => name);
  const chosen = layers.filter(
    ({ name, id }) => layer === undefined || layer === name || layer === id,
  );
  if (layers.length === 0)
    throw new InputError(`${nameOfAddress(url!)} offers no layers with features.`);
  if (chosen.length === 0) throw noSuchLayer(source, names);
  if (isService && chosen.length > MOST_UNASKED_LAYERS) {
    throw new InputError(
      `${nameOfAddress(url!)} has ${counted(names.length, 'layer')}, too many to fetch unasked. Choose one of: ${names.join(', ')}.`,
    );
  }
  // A service may get more layers, so its sources always name theirs.
  return chosen.map(({ name }) => ({
    url,
    ...((isService || names.length > 1) && { layer: name }),
    ...options,
  }));
}
