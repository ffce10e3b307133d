// What WFS, OGC API Features and ArcGIS services have in common.
export interface ServiceLayer {
  name: string;
  /** As the service knows it, such as "topp:states". */
  id: string;
  title?: string;
  description?: string;
  /** WFS: the default CRS, as the service spells it. */
  crs?: string;
  /** OGC API Features: it offers a schema. */
  hasSchema?: boolean;
  /** The address of paged GeoJSON that belongs to no collection. */
  firstPage?: string;
}

export interface Service {
  kind: 'wfs' | 'ogcapi' | 'arcgis';
  /** Where requests go: the service itself, or the list of collections. */
  endpoint: string;
  version?: string;
  layers: ServiceLayer[];
  /** The layers that hold no features, such as rasters, as messages name them. */
  unread?: string[];
}

/** What is known of a layer's features once they are in a file. */
export interface Fetched {
  /** Relative to the folder that was filled. */
  file: string;
  count: number;
  /** The service has more than were asked for. */
  hasMore: boolean;
  /** How many it has, where it says so. */
  total?: number;
  warnings: string[];
}

export interface FetchJob {
  home: string;
  service: Service;
  layer: ServiceLayer;
  /** The most features to keep. */
  limit: number;
  folder: string;
}

export const PAGE_FEATURES = 1000;

export function labelOfService({ kind, version }: Service): string {
  return { wfs: `WFS ${version}`, ogcapi: 'OGC API Features', arcgis: 'ArcGIS service' }[kind];
}

/** A name from a server as the name of a file. */
export function safeFileName(name: string): string {
  return (
    name
      .replace(/[^\p{L}\p{N}_.-]+/gu, '_')
      .slice(-80)
      .replace(/^[.]+|[.]+$/g, '') || 'download'
  );
}

/** Replaces parameters whatever their letter case. No value removes one. */
export function withParameters(
  address: string | URL,
  parameters: Record<string, string | number | undefined>,
): URL {
  const url = new URL(address);
  const replaced = Object.keys(parameters).map((name) => name.toLowerCase());
  for (const name of [...url.searchParams.keys()]) {
    if (replaced.includes(name.toLowerCase())) url.searchParams.delete(name);
  }
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  // Not every server reads + as a space.
  url.search = url.search.replaceAll('+', '%20');
  return url;
}

export function parameterOf(address: string, ...names: string[]): string | undefined {
  return [...new URL(address).searchParams].find(([name]) =>
    names.includes(name.toLowerCase()),
  )?.[1];
}
