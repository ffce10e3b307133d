// A stand-in for ArcGIS Server, written from Esri's REST documentation. It is not the real thing.
// https://developers.arcgis.com/rest/services-reference/enterprise/query-feature-service-layer/
import { serve } from './web';

export interface StandInLayer {
  description: { id: number; name: string; [key: string]: unknown };
  features?: { attributes: Record<string, unknown>; geometry?: unknown }[];
}

interface Behaviour {
  token?: string;
  /** As ArcGIS 10.0: no count, and no word of features that are held back. */
  isOld?: boolean;
  /** It claims to page, and always gives the first page. */
  ignoresOffset?: boolean;
  /** A query for more features than this fails. */
  failsAbove?: number;
}

export const field = (name: string, type: string, more: object = {}) => {
  return { name, type: `esriFieldType${type}`, alias: name, ...more };
};

export async function serveArcGis(layers: StandInLayer[], behaviour: Behaviour = {}) {
  // Errors come with status 200.
  const failure = (code: number, message: string, ...details: string[]) => ({
    error: { code, message, details },
  });

  function answer({ pathname, searchParams: query }: URL): object {
    const token = query.get('token');
    if (behaviour.token && !token) return failure(499, 'Token Required');
    if (behaviour.token && token !== behaviour.token)
      return failure(498, 'Invalid token.', `The token ${token} has expired.`);
    const [, id, isQuery] = /Server(?:\/(\d+)(\/query)?)?$/.exec(pathname) ?? [];
    if (id === undefined) {
      const all = layers.map(({ description: { id, name, type } }) => ({ id, name, type }));
      const tables = all.filter(({ type }) => type === 'Table');
      return { layers: all.filter((one) => !tables.includes(one)), tables };
    }
    const layer = layers.find(({ description }) => description.id === Number(id));
    if (!layer) return failure(400, 'Invalid URL', 'Invalid layer or table.');
    return isQuery ? select(layer, query) : layer.description;
  }

  function select({ description, features = [] }: StandInLayer, query: URLSearchParams): object {
    const [, name, value] = /^(\w+)=(\w+)$/.exec(query.get('where') ?? '') ?? [];
    if (!name) return failure(400, 'Unable to complete operation.', "'where' parameter is invalid");
    const ids = query.get('objectIds')?.split(',').map(Number);
    const rows = features
      .filter(({ attributes }) => name === '1' || String(attributes[name]) === value)
      .filter(({ attributes }) => ids?.includes(attributes.OBJECTID as number) ?? true);
    if (query.has('returnIdsOnly') || (behaviour.isOld && query.has('returnCountOnly')))
      return { objectIds: rows.map(({ attributes }) => attributes.OBJECTID).reverse() };
    if (query.has('returnCountOnly')) return { count: rows.length };
    if (query.has('resultOffset') && !description.advancedQueryCapabilities)
      return failure(400, 'Pagination is not supported.');
    const start = behaviour.ignoresOffset ? 0 : Number(query.get('resultOffset'));
    const most = (description.maxRecordCount as number | undefined) ?? 1000;
    const end = start + Math.min(most, Number(query.get('resultRecordCount') ?? most));
    const page = rows.slice(start, end);
    if (page.length > (behaviour.failsAbove ?? Infinity))
      return failure(500, 'Error performing query operation');
    const withoutUnasked = (key: string, member: unknown) =>
      /^[zm]$/.test(key) && query.get(`return${key.toUpperCase()}`) !== 'true' ? undefined : member;
    return {
      spatialReference: { wkid: 28992 },
      features: JSON.parse(JSON.stringify(page, withoutUnasked)),
      ...(end < rows.length && !behaviour.isOld && { exceededTransferLimit: true }),
    };
  }

  const { base, requests } = await serve((url) =>
    url.searchParams.get('f') === 'json' ? JSON.stringify(answer(url)) : '<html>Directory</html>',
  );
  return { url: `${base}/rest/services/Town/FeatureServer`, requests };
}
