import { mkdtemp, rm } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Bounds } from '../../../src-core/geometry/bounds';
import { planSld } from '../../../src-core/formats/sld/target';
import type { ExportPlan } from '../../../src-core/targets/target';
import { xmlName } from '../../../src-core/xml/print';
import type { JobContext, JobHandler } from '../../../src-core/api/jobs';
import { hasErrors, type Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { typeNamed } from '../../../src-core/editing/lookup';
import { resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import type { GeoServerOrder, GeoServerResult } from '../../../src-core/api/publishing';
import { freeName } from '../../../src-core/util/text';
import { horizontalOf } from '../../crs/transform';
import { openLayer } from '../../sources/open';
import type { LayerDescription } from '../../services/geoserver/bodies';
import { GeoServerCatalog } from '../../services/geoserver/catalog';
import { extentOf } from '../../services/geoserver/extent';
import { inDatabase, inGeoPackage, type DataStorePlan } from './data-store';
import { GeoServer } from '../../services/geoserver/rest';
import { requireGeoServer, unencrypted } from '../../services/geoserver/test-connection';

interface PlannedLayer extends LayerDescription {
  featureType: string;
  style: ExportPlan;
}

const PREVIEW_WIDTH = 768;

export const publishGeoServer: JobHandler<'publishGeoServer'> = async (order, context) => {
  order.typeNames?.forEach((name) => typeNamed(order.project, name));
  const server = new GeoServer(order.address);
  await requireGeoServer(server);
  const folder = await mkdtemp(join(tmpdir(), 'ftstudio-upload-'));
  try {
    const preparing = { progress: (fraction: number) => context.progress(fraction / 2) };
    const dataStore = order.database
      ? await inDatabase(order, order.database, server, preparing)
      : await inGeoPackage(order, folder, preparing);
    return await publishFrom(dataStore, server, order, context);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
};

async function publishFrom(
  dataStore: DataStorePlan,
  server: GeoServer,
  order: GeoServerOrder,
  context: JobContext,
): Promise<GeoServerResult> {
  const workspace = restName(order.workspace);
  const store = `${restName(order.project.name)}_${order.database ? 'postgis' : 'gpkg'}`;
  const catalog = new GeoServerCatalog(server, workspace, store, order.dryRun);
  const diagnostics = [...unencrypted(server), ...dataStore.diagnostics];
  const result: GeoServerResult = { steps: catalog.steps, layers: [], diagnostics };

  const layers = hasErrors(diagnostics) ? [] : await planLayers(order, dataStore, diagnostics);
  if (hasErrors(diagnostics)) return result;
  try {
    for (const { name } of layers) await catalog.refuseForeignLayer(name);
    await catalog.ensureWorkspace();
    const uri = order.project.namespace?.uri;
    if (uri) diagnostics.push(...(await catalog.ensureNamespace(uri)));
    await dataStore.register(catalog);
    for (const [index, layer] of layers.entries()) {
      context.progress(0.5 + index / layers.length / 2);
      await catalog.ensureLayer(layer);
      await uploadPictures(layer.style, catalog, order.baseDir, diagnostics);
      await catalog.ensureStyle(layer.name, layer.style.write());
      result.layers.push(linksOf(layer, server.site, workspace));
    }
    if (!order.typeNames) diagnostics.push(...leftOver(await catalog.layerNames(), layers));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const isPartial = !order.dryRun && catalog.steps.length > 0;
    const message = `${error.message}${isPartial ? ' The steps listed were done; publishing again does the rest.' : ''}`;
    diagnostics.push({ code: 'geoserver-refused', severity: 'error', message, path: '' });
  }
  return result;
}

async function planLayers(
  order: GeoServerOrder,
  dataStore: DataStorePlan,
  diagnostics: Diagnostic[],
): Promise<PlannedLayer[]> {
  const layers: PlannedLayer[] = [];
  const taken = new Set<string>();
  for (const type of resolveTypes(order.project).filter((each) => !each.abstract)) {
    const table = dataStore.names.find(
      ({ featureType, property }) => featureType === type.name && property === undefined,
    );
    if (!table) continue;
    // Named among all types, so that a layer has one name whichever types are published.
    const name = freeName(restName(table.targetName), (one) => taken.has(one));
    taken.add(name);
    if (order.typeNames && !order.typeNames.includes(type.name)) continue;

    // A layer declares its CRS without the heights.
    const srs = horizontalOf({ crs: type.geometry?.geometry?.crs }).crs ?? '';
    if (!srs.startsWith('EPSG:')) {
      diagnostics.push(unfit(type));
      continue;
    }
    const style = planSld(order.project, type.name, dataStore.names, '1.0');
    diagnostics.push(...style.diagnostics);
    layers.push({
      featureType: type.name,
      name,
      nativeName: table.targetName,
      title: type.title ?? type.name,
      description: type.description ?? '',
      srs,
      ...extentOf(srs, await boundsOf(dataStore, table.targetName)),
      style,
    });
  }
  if (layers.length === 0 && !hasErrors(diagnostics)) {
    const message = 'There is no type with a geometry to publish.';
    diagnostics.push({ code: 'nothing-to-publish', severity: 'error', message, path: '' });
  }
  return layers;
}

function unfit({ name, geometry, path }: ResolvedType): Diagnostic {
  if (!geometry) {
    return {
      code: 'no-geometry',
      severity: 'info',
      message: `${name} has no geometry, so it gets no layer.`,
      path,
    };
  }
  const message = `GeoServer needs an EPSG code for the coordinate system of ${name}. Choose one for ${geometry.name}.`;
  return { code: 'no-epsg-code', severity: 'error', message, path: `${geometry.path}/geometry` };
}

async function boundsOf({ source }: DataStorePlan, layer: string): Promise<Bounds | undefined> {
  if (!source) return undefined;
  const { store, typeName } = await openLayer({ ...source, layer });
  return store.bounds(typeName).finally(() => store.close());
}

async function uploadPictures(
  style: ExportPlan,
  catalog: GeoServerCatalog,
  baseDir: string,
  diagnostics: Diagnostic[],
): Promise<void> {
  for (const { name, content } of style.attachments?.() ?? []) {
    if (typeof content === 'string' || content instanceof Uint8Array) {
      await catalog.uploadPicture(name, content);
    } else if ('copyOf' in content) {
      const file = resolve(baseDir, content.copyOf);
      const message = `${file} does not exist, so GeoServer cannot draw it. Correct its path.`;
      if (existsSync(file)) await catalog.uploadPicture(name, { file });
      else diagnostics.push({ code: 'missing-attachment', severity: 'warning', message, path: '' });
    }
  }
}

function leftOver(published: string[], layers: PlannedLayer[]): Diagnostic[] {
  return published
    .filter((name) => !layers.some((layer) => layer.name === name))
    .map((name) => ({
      code: 'layer-left',
      severity: 'warning',
      message: `The layer ${name} is no longer in the design and was left as it is. Remove it in GeoServer if it was renamed.`,
      path: '',
    }));
}

function linksOf(
  { featureType, name, srs, bounds }: PlannedLayer,
  site: string,
  workspace: string,
): GeoServerResult['layers'][number] {
  const layer = `${workspace}:${name}`;
  const shape = (bounds[3] - bounds[1]) / (bounds[2] - bounds[0]);
  const link = (service: string, query: Record<string, string>): string =>
    `${site}/${encodeURIComponent(workspace)}/${service.toLowerCase()}?${new URLSearchParams({ service, ...query })}`;
  return {
    featureType,
    name: layer,
    // WMS 1.1.1 takes east before north in every CRS.
    wms: link('WMS', {
      version: '1.1.1',
      request: 'GetMap',
      layers: layer,
      styles: '',
      srs,
      bbox: bounds.join(','),
      width: String(PREVIEW_WIDTH),
      height: String(Math.round(PREVIEW_WIDTH * Math.min(2, Math.max(0.25, shape)))),
      format: 'image/png',
    }),
    wfs: link('WFS', { version: '2.0.0', request: 'GetFeature', typeNames: layer, count: '50' }),
  };
}

/** A name for XML, without dots: in a REST path GeoServer takes one for a file extension. */
function restName(name: string): string {
  return xmlName(name).replaceAll('.', '_');
}
