import type { LayerSpecification, Map as MapLibre, StyleSpecification } from 'maplibre-gl';
import type { TypeDrawing } from './drawing';

export type Part = Pick<StyleSpecification, 'sources' | 'layers'>;

export interface Composition {
  below: Part[];
  drawings: TypeDrawing[];
  above: Part[];
}

const OPACITIES: Record<string, string[]> = {
  circle: ['circle-opacity', 'circle-stroke-opacity'],
  symbol: ['icon-opacity', 'text-opacity'],
};

/**
 * Puts the map together, and MapLibre works out what changed. A type that needs new tiles loads
 * them unseen, while its old ones stay up.
 */
export class Stage {
  #shown = new Map<string, TypeDrawing>();
  #loading: TypeDrawing[] = [];
  #wanted: Composition = { below: [], drawings: [], above: [] };

  constructor(private readonly map: MapLibre) {
    map.on('render', () => this.#revealLoaded());
  }

  show(wanted: Composition): void {
    this.#wanted = wanted;
    const pairs = wanted.drawings.map((drawing) => {
      const old = this.#shown.get(drawing.typePath);
      return old && old.sourceId !== drawing.sourceId
        ? { shown: old, loading: drawing }
        : { shown: drawing };
    });
    this.#shown = new Map(pairs.map(({ shown }) => [shown.typePath, shown]));
    this.#loading = pairs.flatMap(({ loading }) => loading ?? []);

    // Underneath, so that the labels which are up keep their places.
    const layers = pairs.flatMap(({ shown, loading }) => [
      ...(loading?.layers.map(unseen) ?? []),
      ...shown.layers,
    ]);
    const parts = [...wanted.below, ...this.#shown.values(), ...this.#loading, ...wanted.above];
    const style: StyleSpecification = {
      version: 8,
      transition: { duration: 0 },
      sources: Object.fromEntries(parts.flatMap(({ sources }) => Object.entries(sources))),
      layers: [
        ...wanted.below.flatMap((part) => part.layers),
        ...layers.filter((layer) => !isLabel(layer)),
        ...pairs.flatMap(({ shown }) => shown.marks),
        ...wanted.above.flatMap((part) => part.layers),
        ...layers.filter(isLabel),
      ],
    };
    this.map.setStyle(style, { diff: true, validate: false });
  }

  #revealLoaded(): void {
    const loaded = this.#loading.filter(({ sources }) =>
      Object.keys(sources).every((id) => this.map.isSourceLoaded(id)),
    );
    for (const drawing of loaded) this.#shown.set(drawing.typePath, drawing);
    if (loaded.length > 0) this.show(this.#wanted);
  }
}

function isLabel(layer: LayerSpecification): boolean {
  return layer.type === 'symbol' && layer.layout?.['text-field'] !== undefined;
}

/** A hidden layer would load nothing; a clear one loads, and needs no work to appear. */
function unseen(layer: LayerSpecification): LayerSpecification {
  const clear = (OPACITIES[layer.type] ?? [`${layer.type}-opacity`]).map((key) => [key, 0]);
  return {
    ...layer,
    paint: { ...layer.paint, ...Object.fromEntries(clear) },
  } as LayerSpecification;
}
