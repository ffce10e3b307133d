// A stand-in for GeoServer's REST interface. It refuses what the manual says GeoServer refuses,
// and answers "already exists" as unevenly as GeoServer does. It follows GeoServer's
// NamespaceController, DataStoreFileController and StyleController. Where GeoServer would accept
// something and then serve it wrongly, it refuses at once.
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { childNamed, readXml, textIn } from '../../src-core/xml/read';
import { connect } from '../../src-main/pipeline/sqlite';
import { folderForTest } from './workspace';

export const GEOSERVER_PASSWORD = 'pa55 w:rd';

export async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { host: `127.0.0.1:${(server.address() as AddressInfo).port}`, close };
}

type Answer = [number, unknown?];

class Refusal {
  constructor(readonly answer: Answer) {}
}

function refuseUnless(condition: unknown, status: number, message: string): asserts condition {
  if (!condition) throw new Refusal([status, message]);
}

/** GeoTools' GeoPkgDialect maps an enum's codes to their labels, and reads JSON only as an array. */
function refuseMisread(geopackage: Buffer) {
  const path = join(folderForTest(), 'upload.gpkg');
  writeFileSync(path, geopackage);
  const db = connect(path);
  const has = (rows: string) => db.prepare(`SELECT 1 FROM ${rows}`).all().length > 0;
  const isDescribed = has("sqlite_master WHERE name = 'gpkg_data_columns'");
  const hasCodes =
    isDescribed && has("gpkg_data_column_constraints WHERE constraint_type = 'enum'");
  const hasJson = isDescribed && has("gpkg_data_columns WHERE mime_type = 'application/json'");
  const isRegistered = has("gpkg_extensions WHERE extension_name = 'gpkg_schema'");
  db.close();
  refuseUnless(!hasCodes, 500, 'Labels would be served in place of codes');
  refuseUnless(!hasJson, 500, 'A JSON column would be read as an array');
  refuseUnless(isRegistered === isDescribed, 500, 'no such table: gpkg_data_columns');
}

/** `tablesOf` opens a store, from its uploaded file or its connection parameters. */
export async function startGeoServer(tablesOf: (store) => Promise<string[]> | string[]) {
  /** Everything in the catalog by its REST path. */
  const items = new Map<string, Record<string, unknown>>();
  const log: string[] = [];
  /** Paths that the next GET does not see, as when someone else creates them just after it. */
  const unseen = new Set<string>();

  async function featureType(store: string, type: string, body: Buffer) {
    refuseUnless(/^(text|application)\/xml/.test(type), 415, 'Unsupported media type');
    const root = readXml(body.toString(), 'body');
    const text = (name: string, parent = root) => textIn(childNamed(parent, name));
    const box = (name: string) =>
      ['minx', 'miny', 'maxx', 'maxy'].map((edge) => Number(text(edge, childNamed(root, name))));
    refuseUnless(root.name === 'featureType' && text('name'), 400, 'No feature type name');
    refuseUnless(/^EPSG:\d+$/.test(text('srs')), 500, 'Unknown srs');
    const nativeName = text('nativeName') || text('name');
    refuseUnless(
      (await tablesOf(items.get(store))).includes(nativeName),
      400,
      'Trying to create new feature type inside the store, but no attributes were specified',
    );
    const { parameters } = items.get(store);
    refuseUnless(parameters['Expose primary keys'], 500, 'The key would be hidden');
    const [bounds, degrees] = [box('nativeBoundingBox'), box('latLonBoundingBox')];
    return {
      name: text('name'),
      nativeName,
      title: text('title'),
      srs: text('srs'),
      enabled: text('enabled'),
      bounds,
      degrees,
    };
  }

  function dataStore(type: string, body: Buffer) {
    refuseUnless(type.startsWith('application/json'), 415, 'Unsupported media type');
    const { name, connectionParameters } = JSON.parse(body.toString()).dataStore;
    const parameters = Object.fromEntries(
      connectionParameters.entry.map((entry) => [entry['@key'], entry.$]),
    );
    const ofServer = parameters.dbtype === 'geopkg' ? [] : ['host', 'port', 'user', 'passwd'];
    const missing = ['dbtype', 'database', ...ofServer].find((key) => !(key in parameters));
    const sslModes = /^(DISABLE|ALLOW|PREFER|REQUIRE|VERIFY_CA|VERIFY_FULL)$/;
    refuseUnless(sslModes.test(parameters['SSL mode'] ?? 'DISABLE'), 500, 'No such SSL mode');
    refuseUnless(!missing, 500, `Parameter ${missing} is required`);
    return { name, parameters };
  }

  function style(type: string, body: Buffer) {
    refuseUnless(type.startsWith('application/vnd.ogc.sld+xml'), 415, 'Unsupported media type');
    refuseUnless(
      readXml(body.toString(), 'body').name === 'StyledLayerDescriptor',
      400,
      'Invalid style',
    );
    return { sld: body.toString() };
  }

  function add(path: string, item, duplicate: Answer): Answer {
    if (items.has(path)) return duplicate;
    items.set(path, item);
    return [201, path];
  }

  function replace(path: string, item): Answer {
    refuseUnless(items.has(path), 404, 'Not found');
    items.set(path, { ...items.get(path), ...item });
    return [200];
  }

  function read(path: string): Answer {
    if (path === '/workspaces') return [200, { workspaces: '' }];
    if (path === '/about/version')
      return [200, { about: { resource: [{ '@name': 'GeoServer', Version: '2.26.1' }] } }];
    if (path.endsWith('/featuretypes')) {
      const featureType = [...items]
        .filter(([key]) => key.startsWith(`${path}/`))
        .map(([, { name }]) => ({ name }));
      return [200, { featureTypes: featureType.length > 0 ? { featureType } : '' }];
    }
    const [, top, workspace, kind, , below] = path.split('/');
    const item = items.get(top === 'namespaces' ? `/workspaces/${workspace}` : path);
    if (kind === 'layers') {
      const layer = [...items.keys()]
        .filter((key) => key.startsWith(`/layers/${workspace}:`))
        .map((key) => ({ name: key.split(':')[1] }));
      return [200, { layers: layer.length > 0 ? { layer } : '' }];
    }
    if (!item || unseen.delete(path)) return [404, 'No such resource'];
    if (top === 'namespaces') return [200, { namespace: { prefix: workspace, uri: item.uri } }];
    if (kind === 'styles') return [200, { style: { format: item.format ?? 'sld' } }];
    if (kind !== 'datastores' || below) return [200, { found: true }];
    const entry = Object.entries(item.parameters).map(([key, $]) => ({ '@key': key, $ }));
    return [200, { dataStore: { connectionParameters: { entry } } }];
  }

  async function answer(
    method: string,
    path: string,
    query: URLSearchParams,
    type: string,
    body: Buffer,
  ): Promise<Answer> {
    if (method === 'GET') return read(path.replace(/\.json$/, ''));
    const [, top, workspace, kind, name, below, last] = path.split('/');
    const route = `${method} ${[top, workspace && '*', kind, name && '*', below, last && '*'].filter(Boolean).join('/')}`;
    const store = `/workspaces/${workspace}/datastores/${name}`;
    if (top === 'resource' && method === 'PUT') return [items.set(path, { bytes: body }) && 201];
    refuseUnless(
      top !== 'workspaces' || !workspace || items.has(`/workspaces/${workspace}`),
      404,
      'No such workspace',
    );

    switch (route) {
      case 'POST workspaces': {
        refuseUnless(type.startsWith('application/json'), 415, 'Unsupported media type');
        const created = JSON.parse(body.toString()).workspace.name;
        return add(`/workspaces/${created}`, { uri: `http://${created}` }, [
          401,
          `Workspace '${created}' already exists`,
        ]);
      }
      case 'PUT namespaces/*': {
        const { prefix = workspace, uri } = JSON.parse(body.toString()).namespace;
        refuseUnless(prefix === workspace, 403, "Can't change name of namespace");
        const isFree = [...items.values()].every((item) => item.uri !== uri);
        refuseUnless(isFree, 500, `Namespace with URI '${uri}' already exists.`);
        return replace(`/workspaces/${workspace}`, { uri });
      }
      case 'POST workspaces/*/datastores': {
        const item = dataStore(type, body);
        return add(`${path}/${item.name}`, item, [
          500,
          `Store '${item.name}' already exists in workspace '${workspace}'`,
        ]);
      }
      case 'PUT workspaces/*/datastores/*':
        return replace(path, dataStore(type, body));
      case 'PUT workspaces/*/datastores/*/file.gpkg':
        refuseUnless(
          type === 'application/x-sqlite3' && body.toString('latin1', 0, 6) === 'SQLite',
          400,
          'Not a GeoPackage',
        );
        refuseUnless(
          query.get('configure') === 'none',
          500,
          'The stand-in would have published the first table',
        );
        refuseMisread(body);
        items.set(store, {
          parameters: { dbtype: 'geopkg', database: `file:data/${workspace}/${name}/${name}.gpkg` },
          ...items.get(store),
          file: body,
        });
        return [201];
      case 'POST workspaces/*/datastores/*/reset':
        return [items.has(store) ? 200 : 404];
      case 'POST workspaces/*/datastores/*/featuretypes': {
        refuseUnless(items.has(store), 404, 'No such datastore');
        const item = await featureType(store, type, body);
        add(`/layers/${workspace}:${item.name}`, {}, [500]);
        return add(`${path}/${item.name}`, item, [
          500,
          `Resource named '${item.name}' already exists in store: '${name}'`,
        ]);
      }
      case 'PUT workspaces/*/datastores/*/featuretypes/*': {
        const item = await featureType(store, type, body);
        refuseUnless(item.name === last, 403, "Can't change the name of a feature type");
        return replace(path, item);
      }
      case 'POST workspaces/*/styles':
        return add(`${path}/${query.get('name')}`, style(type, body), [
          403,
          `Style ${query.get('name')} already exists.`,
        ]);
      case 'PUT workspaces/*/styles/*':
        if (type.startsWith('application/json'))
          return replace(path, JSON.parse(body.toString()).style);
        refuseUnless((items.get(path)?.format ?? 'sld') === 'sld', 500, 'It would be read as CSS');
        return replace(path, style(type, body));
      case 'PUT layers/*': {
        const defaultStyle = textIn(
          childNamed(childNamed(readXml(body.toString(), 'body'), 'defaultStyle'), 'name'),
        );
        refuseUnless(
          items.has(`/workspaces/${defaultStyle.replace(':', '/styles/')}`),
          400,
          'No such style',
        );
        return replace(path, { defaultStyle });
      }
      default:
        return [405, 'Method not allowed'];
    }
  }

  const login = `Basic ${Buffer.from(`admin:${GEOSERVER_PASSWORD}`).toString('base64')}`;
  const { host, close } = await listen(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const path = decodeURIComponent(pathname).replace('/geoserver/rest', '');
    const body = await buffer(request);
    if (request.method !== 'GET') log.push(`${request.method} ${path}`);

    let result: Answer;
    if (!pathname.startsWith('/geoserver/rest/')) result = [404, '<html>Not found</html>'];
    else if (request.headers.authorization !== login) result = [401];
    else {
      result = await answer(
        request.method,
        path,
        searchParams,
        request.headers['content-type'] ?? '',
        body,
      ).catch((error): Answer => (error instanceof Refusal ? error.answer : [500, String(error)]));
    }
    const [status, content = ''] = result;
    response.writeHead(status).end(typeof content === 'string' ? content : JSON.stringify(content));
  });

  return {
    address: `http://admin@${host}/geoserver`,
    addressWithPassword: `http://admin:${encodeURIComponent(GEOSERVER_PASSWORD)}@${host}/geoserver`,
    items,
    log,
    unseen,
    close,
  };
}
