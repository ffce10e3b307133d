import { untrack } from 'svelte';
import { SvelteMap } from 'svelte/reactivity';
import type { Bounds } from '../../../src-core/geometry/bounds';
import { sampleFeatures } from '../../../src-core/data/sample';
import type { MapLayerInfo, MapSource } from '../../../src-core/api/jobs';
import { messageOf } from '../../../src-core/model/diagnostic';
import { sourceFieldOf, type ResolvedType } from '../../../src-core/model/resolve';
import { describeCrs } from '../../state/crs';
import { doc } from '../../state/document.svelte';
import { firstPreview } from '../../state/first-preview.svelte';
import { jobs } from '../../state/jobs.svelte';
import { designOf } from '../../state/reading';
import { sources } from '../../state/sources.svelte';
import { view } from '../../state/view.svelte';
import { entryOf } from '../../../src-core/model/mapped-paths';

/** A type whose real features can be drawn. */
export interface DataLayer {
  type: ResolvedType;
  request: MapSource;
  version: string;
  /** Absent while the shapes are being read. */
  info?: MapLayerInfo;
}

const RESAMPLE_AFTER_MS = 400;

/** What the map shows: the types with data, and sample features for a selected type without. */
export class Scene {
  #infos = new SvelteMap<string, MapLayerInfo | undefined>();
  #crsBounds = $state.raw<Bounds>();

  #all = $derived(doc.types.flatMap((type) => this.#layerOf(type) ?? []));
  selected = $derived(this.#all.find(({ type }) => type === view.type));
  /** Shapes in an unknown CRS are shown by themselves, without the world around them. */
  located = $derived(this.selected?.info?.located ?? true);
  layers = $derived(
    this.#all.filter((layer) =>
      this.located
        ? layer.info?.located && !view.hiddenTypes.includes(layer.type.name)
        : layer === this.selected,
    ),
  );
  #dataBounds = $derived(
    unionOf(this.#all.map(({ info }) => (info?.located ? info.bounds : undefined))),
  );

  #toSample = $derived(
    view.type?.geometry && !view.type.source && !view.type.abstract ? view.type : undefined,
  );
  #lastSampled = $state.raw<ResolvedType>();
  /** A new look shows at once. New values wait for a pause, so that they hold up no edit. */
  sampled = $derived.by(() => {
    const [type, last] = [this.#toSample, this.#lastSampled];
    const waits = type && last?.path === type.path && designOf(last) !== designOf(type);
    return waits ? last : type;
  });
  #sampleKey = $derived(
    this.sampled && `${designOf(this.sampled)} ${this.#dataBounds ?? this.#crsBounds}`,
  );
  samples = $derived.by(() => {
    void this.#sampleKey;
    return untrack(
      () =>
        this.sampled &&
        sampleFeatures(this.sampled, { bounds: this.#dataBounds ?? this.#crsBounds }),
    );
  });

  /** All that are on the map, in drawing order. */
  types = $derived([...this.layers.map(({ type }) => type), this.sampled ?? []].flat());
  /** The selected type, while its features are on the map. */
  styled = $derived(this.sampled ?? this.layers.find((layer) => layer === this.selected)?.type);
  /** Some data is still on its way to the map. */
  loading = $derived(
    firstPreview.isReading ||
      this.#all.some(({ info }) => !info) ||
      doc.types.some((type) => sources.stateOf(type)?.status === 'scanning'),
  );

  firstPreview = $derived(this.located ? firstPreview.shown : undefined);

  /** Where the selected type is. */
  focus = $derived(
    this.samples ? boundsOfSamples(this.samples.features) : this.selected?.info?.bounds,
  );
  extent = $derived(
    unionOf([
      ...this.layers.map(({ info }) => info?.bounds),
      this.focus,
      this.firstPreview?.bounds,
    ]),
  );

  /** Create it while a component starts. */
  constructor() {
    $effect(() => {
      const type = this.#toSample;
      const follow = (): void => void (this.#lastSampled = type);
      if (untrack(() => this.sampled) === type) return follow();
      const timer = setTimeout(follow, RESAMPLE_AFTER_MS);
      return () => clearTimeout(timer);
    });
    $effect(() => {
      for (const layer of this.#all) if (!this.#infos.has(layer.version)) void this.#load(layer);
    });
    $effect(() => {
      void describeCrs(this.sampled?.geometry?.geometry?.crs).then((crs) => {
        const isWorldwide = crs?.bounds && crs.bounds[2] - crs.bounds[0] > 180;
        this.#crsBounds = isWorldwide ? undefined : crs?.bounds;
      });
    });
  }

  retry({ version }: DataLayer): void {
    this.#infos.delete(version);
  }

  #layerOf(type: ResolvedType): DataLayer | undefined {
    const report = sources.reportOf(type);
    const field =
      type.geometry && (entryOf(type, type.geometry.name)?.from ?? sourceFieldOf(type.geometry));
    const column = report?.geometries.find(({ name }) => name === field) ?? report?.geometries[0];
    if (!report || !column || !type.geometry) return undefined;

    const { crs, wkt } = type.geometry.geometry ?? {};
    const fallback = column.spec.crs || column.spec.wkt ? undefined : { crs, wkt };
    const request = { source: report.source, column: column.name, fallback };
    const version = `${sources.versionOf(type)} ${JSON.stringify([column.name, fallback])}`;
    return { type, request, version, info: this.#infos.get(version) };
  }

  async #load({ type, request, version }: DataLayer): Promise<void> {
    this.#infos.set(version, undefined);
    try {
      this.#infos.set(
        version,
        await jobs.run('mapLayer', request, { label: `Drawing ${type.name}` }),
      );
    } catch (error) {
      const message = `${type.name} is not drawn. ${messageOf(error)}`;
      const diagnostics = [
        { code: NOT_DRAWN, severity: 'warning' as const, message, path: type.path },
      ];
      this.#infos.set(version, { located: false, diagnostics });
    }
  }
}

export const NOT_DRAWN = 'not-drawn';

function unionOf(boxes: (Bounds | undefined)[]): Bounds | undefined {
  return boxes.reduce(
    (a, b) =>
      a && b
        ? [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])]
        : (a ?? b),
    undefined,
  );
}

function boundsOfSamples(features: { geometry: GeoJSON.Geometry | null }[]): Bounds | undefined {
  const numbers = features.flatMap(({ geometry }) => pointsOf(geometry));
  return unionOf(numbers.map(([x = 0, y = 0]) => [x, y, x, y]));
}

function pointsOf(geometry: GeoJSON.Geometry | null): GeoJSON.Position[] {
  if (!geometry) return [];
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(pointsOf);
  const flatten = (nested: unknown[]): GeoJSON.Position[] =>
    typeof nested[0] === 'number'
      ? [nested as GeoJSON.Position]
      : (nested as unknown[][]).flatMap(flatten);
  return flatten(geometry.coordinates);
}
