import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { openLink } from '../../../src-core/api/wire';
import { serveBrowserShell } from '../../../src-main/shells/browser/server';
import { Workspace } from '../../../src-main/workspace/workspace';
import { folderForTest } from '../../support/workspace';

async function serve() {
  const home = folderForTest();
  const folder = join(home, 'window');
  mkdirSync(folder);
  writeFileSync(join(folder, 'index.html'), 'the page');
  writeFileSync(join(home, 'private.txt'), 'private');
  const workspace = new Workspace(home);
  const shell = await serveBrowserShell(workspace, { files: ['/a.shp'], folder });
  onTestFinished(() => shell.close());
  const { host, hostname, port, origin, pathname: base } = new URL(shell.url);

  async function request(path, headers = {}) {
    const [response] = await once(get({ hostname, port, path, headers }), 'response');
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  async function connect(path, headers) {
    const socket = new WebSocket(`ws://${host}${path}`, { headers });
    await once(socket, 'open');
    return socket;
  }
  return { workspace, hostname, port, origin, base, request, connect };
}

test('the page is served on loopback, under a strict policy', async () => {
  const { request, base, hostname } = await serve();
  const { status, headers, body } = await request(base);
  expect([hostname, status, body]).toEqual(['127.0.0.1', 200, 'the page']);
  expect(headers['content-security-policy']).toContain("script-src 'self';");
  expect(headers['content-security-policy']).not.toMatch(/unsafe-eval|\*|https?:/);
  expect(headers['referrer-policy']).toBe('no-referrer');
  expect((await request(base.slice(0, -1))).headers.location).toBe(base);
});

test('a request without the token is refused', async () => {
  const { request, connect, base, origin } = await serve();
  for (const path of ['/', `${base.slice(0, -2)}/`, (await serve()).base]) {
    expect((await request(path)).status).toBe(403);
    expect((await request(`${path}index.html`)).status).toBe(403);
    await expect(connect(`${path}socket`, { origin })).rejects.toThrow('403');
  }
});

test('a request from another origin is refused', async () => {
  const { request, connect, base } = await serve();
  for (const origin of ['http://elsewhere.invalid', 'http://127.0.0.1:1', 'null']) {
    expect((await request(base, { origin })).status).toBe(403);
    await expect(connect(`${base}socket`, { origin })).rejects.toThrow('403');
  }
  await expect(connect(`${base}socket`, {})).rejects.toThrow('403');
});

test('a request for another host is refused', async () => {
  const { request, connect, base, port } = await serve();
  const host = `elsewhere.invalid:${port}`;
  expect((await request(base, { host })).status).toBe(403);
  await expect(connect(`${base}socket`, { host, origin: `http://${host}` })).rejects.toThrow('403');
});

test.each(['../', '..%2f', '%2e%2e/', '..\\', 'a/../../', '/../'])(
  'a path cannot leave the folder by %s',
  async (up) => {
    const { request, base } = await serve();
    expect((await request(`${base}${up}private.txt`)).status).toBe(404);
  },
);

test('the socket answers, survives nonsense, and hands out the files once', async () => {
  const { connect, base, origin } = await serve();
  const socket = await connect(`${base}socket`, { origin });
  const api = openLink(
    {},
    { send: (frame) => socket.send(frame), listen: (listener) => socket.on('message', listener) },
  );
  for (const nonsense of ['', 'hello there', Uint8Array.of(0, 0, 0, 4, ...Buffer.from('null'))])
    socket.send(nonsense);
  expect(await api.startup()).toMatchObject({ shell: 'browser', files: ['/a.shp'] });
  expect((await api.startup()).files).toEqual([]);
});

test('a port in use is explained', async () => {
  const { workspace, port } = await serve();
  await expect(serveBrowserShell(workspace, { files: [], port: Number(port) })).rejects.toThrow(
    `Port ${port} is in use`,
  );
});
