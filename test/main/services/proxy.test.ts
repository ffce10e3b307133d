// Requests through a proxy on loopback, to servers on loopback.
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { testGeoServer } from '../../../src-main/services/geoserver/test-connection';
import { proxyFor } from '../../../src-main/services/web/proxy';
import { serveSystemProxy } from '../../../src-main/services/web/system-proxy';
import { startGeoServer } from '../../support/geoserver';
import { reportOf, scanOf } from '../../support/layers';
import { serve } from '../../support/web';

const LOGIN = 'ann:s3cr%40t';

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy'])
    for (const spelled of [name, name.toUpperCase()]) vi.stubEnv(spelled, '');
});
afterEach(() => vi.unstubAllEnvs());

/** Forwards plain requests, and refuses tunnels. */
async function startProxy({ needsLogin = true } = {}) {
  const seen: string[] = [];
  const isKnown = (given?: string) => !needsLogin || given === `Basic ${btoa('ann:s3cr@t')}`;
  const server = createServer((request, response) => {
    const { 'proxy-authorization': login, ...headers } = request.headers;
    if (!isKnown(login)) return void response.writeHead(407).end();
    seen.push(request.url);
    const onward = forward(request.url, { method: request.method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward);
  });
  server.on('connect', ({ url, headers }, socket) => {
    seen.push(`CONNECT ${url}`);
    socket.on('error', () => {});
    socket.end(`HTTP/1.1 ${isKnown(headers['proxy-authorization']) ? 403 : 407} No\r\n\r\n`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  return { host: `127.0.0.1:${(server.address() as AddressInfo).port}`, seen, close };
}

async function towns() {
  return `${(await serve(() => 'name,lon,lat\nEde,5,52\n')).base}/towns.csv`;
}

const errorAt = async (url: string) => (await scanOf({ url })).diagnostics[0]?.message;

test('a download and GeoServer go through HTTP_PROXY, unless NO_PROXY names them', async () => {
  const [proxy, url, geoserver] = [
    await startProxy(),
    await towns(),
    await startGeoServer(() => []),
  ];
  onTestFinished(geoserver.close);
  vi.stubEnv('HTTP_PROXY', `http://${LOGIN}@${proxy.host}`);
  expect((await reportOf({ url })).count).toBe(1);
  expect((await testGeoServer(geoserver.addressWithPassword)).description).toMatch(/2\.26/);
  expect(proxy.seen.splice(0)).toEqual([
    url,
    expect.stringContaining('/rest/workspaces'),
    expect.stringContaining('/rest/about'),
  ]);

  vi.stubEnv('NO_PROXY', 'example.org, 127.0.0.1');
  expect((await reportOf({ url: await towns() })).count).toBe(1);
  expect(proxy.seen).toEqual([]);
});

test('a proxy that refuses, or is not there, is named without its password', async () => {
  const [proxy, url] = [await startProxy(), await towns()];
  const secure = url.replace('http:', 'https:');
  const expectErrors = async (variable: string, value: string, at: string, message: RegExp) => {
    vi.stubEnv(variable, value);
    for (const said of [await errorAt(at), await testGeoServer(at).catch(String)]) {
      expect(said).toMatch(message);
      expect(said).not.toMatch(/s3cr/);
    }
  };
  const wrong = `ann:s3cr3t@${proxy.host}`;
  await expectErrors('HTTP_PROXY', wrong, url, /through the proxy 127.*needs a login/);
  await expectErrors('HTTPS_PROXY', wrong, secure, /needs a login/);
  await expectErrors('HTTPS_PROXY', `${LOGIN}@${proxy.host}`, secure, /answers with error 403/);
  expect(proxy.seen).toContain(`CONNECT ${new URL(url).host}`);
  await expectErrors('HTTP_PROXY', `socks5://${wrong}`, url, /HTTP_PROXY is not the address/);
  proxy.close();
  await expectErrors('HTTP_PROXY', wrong, url, /the proxy cannot be reached/);
});

test("the system's proxy counts where the environment names none", async () => {
  const [proxy, url] = [await startProxy({ needsLogin: false }), await towns()];
  let routes = `SOCKS5 127.0.0.1:1; PROXY ${proxy.host}; DIRECT`;
  onTestFinished(serveSystemProxy(async () => routes));
  expect((await reportOf({ url })).count).toBe(1);
  routes = `DIRECT; PROXY ${proxy.host}`;
  expect((await reportOf({ url: await towns() })).count).toBe(1);
  expect(proxy.seen).toEqual([url]);
});

// These only choose: nothing is sent.
test.each([
  ['https://maps.example.org', '.example.org', false],
  ['https://example.org', '*.EXAMPLE.org', false],
  ['https://badexample.org', 'example.org,', true],
  ['https://example.org', 'example.org:8443', true],
  ['https://example.org', 'a.test example.org:443', false],
  ['https://192.0.2.7', '192.0.2.0/24', false],
  ['https://192.0.2.7', '192.0.2.0/99,192.0.2.8/30', true],
  ['https://[2001:db8::1]', '2001:db8::1', false],
  ['https://example.org', '*', false],
  ['https://localhost:8443', '', false],
  ['http://example.org', '', false],
])('HTTPS_PROXY for %s with no_proxy=%s: %s', async (url, exempt, isUsed) => {
  vi.stubEnv('HTTPS_PROXY', 'proxy.test:8080');
  vi.stubEnv('no_proxy', exempt);
  expect((await proxyFor(new URL(url)))?.host).toBe(isUsed ? 'proxy.test:8080' : undefined);
});
