import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import type { ServerInfo } from '../../../src-core/api/publishing';
import { GeoServer } from './rest';

interface Versions {
  about?: { resource?: { '@name': string; Version?: string | number }[] };
}

export async function testGeoServer(address: string): Promise<ServerInfo> {
  const server = new GeoServer(address);
  await requireGeoServer(server);
  // Someone who administers only a workspace may not see the version.
  const versions = await server.find<Versions>('/about/version').catch(() => undefined);
  const version = versions?.about?.resource?.find((part) => part['@name'] === 'GeoServer')?.Version;
  return { description: `GeoServer ${version ?? ''}`.trim(), diagnostics: unencrypted(server) };
}

export async function requireGeoServer(server: GeoServer): Promise<void> {
  const found = await server.find<{ workspaces?: unknown }>('/workspaces');
  if (found?.workspaces !== undefined) return;
  throw new InputError(
    `There is no GeoServer at ${server.site}. Its address usually ends in /geoserver.`,
  );
}

export function unencrypted({ site }: GeoServer): Diagnostic[] {
  if (/^https:|^http:\/\/(localhost|127\.[\d.]+|\[::1\])([:/]|$)/i.test(site)) return [];
  const message = `Passwords travel to ${site} unencrypted. Use its https address if it has one.`;
  return [{ code: 'unencrypted', severity: 'warning', message, path: '' }];
}
