// Addresses, against stand-ins on loopback that misbehave as real servers do.
import { zipSync } from 'fflate';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { JobPool } from '../../../src-main/jobs/pool/job-pool';
import { listLayers } from '../../../src-main/jobs/list-layers';
import { quietJob, reportOf, scanOf } from '../../support/layers';
import { serve } from '../../support/web';

const CSV = 'zip,lon,lat\n01569,5,52\n';

afterEach(() => vi.unstubAllEnvs());

async function errorAt(url: string) {
  const { diagnostics } = await scanOf({ url });
  return diagnostics[0]?.message;
}

describe('a file', () => {
  test.each([
    ['/towns.csv', CSV, {}, 'towns'],
    ['/get?id=7', zipSync({ 'towns.csv': Buffer.from(CSV) }), {}, 'towns'],
    ['/get.php', CSV, { 'content-disposition': 'attachment; filename="../../towns.csv"' }, 'towns'],
    ['/export', CSV, {}, 'export'],
  ])('at %s is downloaded once and read as what it is', async (path, body, headers, name) => {
    const { base, requests } = await serve((_, response) =>
      response.writeHead(200, headers).end(body),
    );
    expect(await listLayers({ source: { url: base + path } }, quietJob)).toEqual([{ name }]);
    const { source, sample } = await reportOf({ url: base + path });
    expect([source, sample[0].zip, requests.length]).toEqual([{ url: base + path }, '01569', 1]);
  });

  test('is fetched again by a later scan', async () => {
    let rows = CSV;
    const { base } = await serve(() => rows);
    expect((await reportOf({ url: `${base}/a.csv` })).count).toBe(1);
    rows += '09000,6,53\n';
    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 600_000);
    const report = await reportOf({ url: `${base}/a.csv` }).finally(() => later.mockRestore());
    expect(report.count).toBe(2);
  });
});

describe('a login', () => {
  test('reaches its own server, and neither another nor the result', async () => {
    const seen = [];
    const other = await serve(
      (url, _, { headers }) => (seen.push([headers.authorization, url.search]), CSV),
    );
    const { base } = await serve((url, response, { headers }) => {
      seen.push([headers.authorization, url.search]);
      response.writeHead(302, { location: `${other.base}/b.csv` }).end();
    });
    const result = await scanOf({
      url: `${base.replace('//', '//ann:p%40ss@')}/a.csv?v=1&api_key=k3y`,
    });
    expect(seen).toEqual([
      [`Basic ${btoa('ann:p@ss')}`, '?v=1&api_key=k3y'],
      [undefined, ''],
    ]);
    expect(result.layers[0].source).toEqual({ url: `${base}/a.csv?v=1` });
    expect(JSON.stringify(result)).not.toMatch(/k3y|ann:|p%40ss|p@ss/);
  });

  test('given to one job serves the jobs of other workers', async () => {
    const { base } = await serve(({ pathname }, response, { headers }) => {
      if (!headers.authorization) return response.writeHead(401).end();
      if (!pathname.endsWith('/items')) return '{"id":"wells"}';
      return '{"features":[{"type":"Feature","geometry":{"type":"Point","coordinates":[5,52]}}]}';
    });
    const url = `${base}/collections/wells`;
    const pool = new JobPool();
    onTestFinished(() => pool.stop());
    const options = { signal: new AbortController().signal, onProgress() {} };
    await pool.run('listLayers', { source: { url: url.replace('//', '//ann:pw@') } }, options);
    expect(await pool.run('mapLayer', { source: { url } }, options)).toMatchObject({
      located: true,
    });
  });

  test('is not repeated from an error, and can come from the environment', async () => {
    const { base } = await serve((url, response) => {
      if (!url.searchParams.has('token')) return response.writeHead(401).end();
      return `<ServiceExceptionReport><ServiceException>Bad &lt;${url.search}&gt;</ServiceException></ServiceExceptionReport>`;
    });
    expect(await errorAt(`${base}/a.csv`)).toMatch(/401: it needs a login/);
    vi.stubEnv('FTSTUDIO_WEB_LOGINS', `${base}?token=t0k3n`);
    expect(await errorAt(`${base}/a.csv`)).toMatch(/reports an error: Bad <\?token=…>\.$/);
    expect(await errorAt('http://ann:pass/word@')).not.toContain('pass/word');
  });
});

test.each([
  ['is silent', () => undefined, /silent for 0.2 seconds/],
  ['stalls halfway', (_, response) => void response.write('a,b\n'), /silent for 0.2 seconds/],
  ['hangs up', (_, response) => void response.destroy(), /connection was lost/],
  [
    'promises too much',
    (_, response) => void response.writeHead(200, { 'content-length': 2 ** 40 }).write('a'),
    /larger than 4,096 MB/,
  ],
  [
    'goes round',
    (url, response) => response.writeHead(302, { location: url.href }).end(),
    /redirects too often/,
  ],
  [
    'leaves the web',
    (_, response) => response.writeHead(302, { location: 'data:,a' }).end(),
    /not on the web/,
  ],
  ['gives a page', () => '<!doctype html><html><p>Welcome', /is a web page, not data/],
  ['is down', (_, response) => response.writeHead(503).end(), /error 503\. Try again later/],
])('a server that %s gets a plain error', async (name, answer, message) => {
  if (/silent|stalls/.test(name)) vi.stubEnv('FTSTUDIO_WEB_TIMEOUT', '0.2');
  expect(await errorAt((await serve(answer)).base)).toMatch(message);
});

describe('a WFS', () => {
  const capabilities = (names: string[]) =>
    `<WFS_Capabilities version="1.1.0"><FeatureTypeList>${names.map((name) => `<FeatureType><Name>${name}</Name></FeatureType>`).join('')}</FeatureTypeList></WFS_Capabilities>`;

  test('that ignores the start index gives each feature once, with a warning', async () => {
    const wells = [1, 2, 3].map((n) => `<a:well gml:id="w${n}"><a:n>${n}</a:n></a:well>`).join('');
    const { base } = await serve(({ searchParams }) =>
      searchParams.get('request') === 'GetCapabilities'
        ? capabilities(['a:well'])
        : searchParams.get('request') === 'GetFeature'
          ? `<FeatureCollection xmlns:a="urn:a" xmlns:gml="http://www.opengis.net/gml"><gml:featureMembers>${wells}</gml:featureMembers></FeatureCollection>`
          : '<ExceptionReport><ExceptionText>No schema</ExceptionText></ExceptionReport>',
    );
    const { sample, source, diagnostics } = await reportOf({
      url: `${base}?service=WFS`,
      layer: 'a:well',
    });
    expect([source.layer, sample.map(({ n }) => n)]).toEqual(['well', [1, 2, 3]]);
    expect(diagnostics.map(({ message }) => message).join()).toMatch(/No schema.*cannot page/);
  });

  test('with many layers is not fetched unasked', async () => {
    const { base, requests } = await serve(() =>
      capabilities(Array.from({ length: 21 }, (_, n) => `a:l${n}`)),
    );
    expect(await errorAt(`${base}?service=WFS`)).toMatch(/21 layers.*Choose one of: l0, l1/);
    expect(requests).toHaveLength(1);
  });
});

test('OGC API Features stays on its server, keeps long numbers and takes in its schema', async () => {
  const other = await serve(() => '{}');
  const feature = (id: string) =>
    `{"type":"Feature","geometry":null,"properties":{"n":${id},"kind":"dry"}}`;
  const { base } = await serve(({ pathname, searchParams }) => {
    if (pathname.endsWith('/schema')) {
      return JSON.stringify({
        $schema: 'https://json-schema.org/draft/2020-12/schema',
        type: 'object',
        properties: { kind: { type: 'string', title: 'Kind', enum: ['dry', 'wet'] } },
      });
    }
    if (!pathname.endsWith('/items'))
      return '{"id":"wells","links":[{"rel":"http://www.opengis.net/def/rel/ogc/1.0/schema"}]}';
    if (searchParams.has('page')) return `{"features":[${feature('2305843009223239036')}]}`;
    return `{"features":[${feature('1')}],"links":[{"rel":"next","href":"${other.base}/items?page=2"}]}`;
  });
  const { sample, schema } = await reportOf({ url: `${base}/collections/wells/items?f=html` });
  expect(sample.map(({ n }) => n)).toEqual([1, '2305843009223239036']);
  expect(other.requests).toEqual([]);
  expect(schema.properties[0]).toMatchObject({
    title: 'Kind',
    values: [{ value: 'dry' }, { value: 'wet' }],
  });
});
