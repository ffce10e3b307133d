import { expect, test } from 'vitest';
import { reportOf } from '../../support/layers';
import { serve } from '../../support/web';

/** As GeoServer serves a view: no page without a sort order, and at most `most` features at once. */
async function keylessWfs(codes: string[], most: number) {
  const { base, requests } = await serve(({ searchParams: query }) => {
    const refusal = (text: string) =>
      `<ExceptionReport><Exception><ExceptionText>${text}</ExceptionText></Exception></ExceptionReport>`;
    if (query.get('request') === 'GetCapabilities') {
      return '<WFS_Capabilities version="2.0.0"><FeatureTypeList><FeatureType><Name>view</Name></FeatureType></FeatureTypeList></WFS_Capabilities>';
    }
    if (query.get('request') !== 'GetFeature') return refusal('No schema');
    const start = Number(query.get('startIndex'));
    const isSorted = query.get('sortBy') === 'code';
    if (start > 0 && !isSorted) return refusal('Cannot do natural order without a primary key');
    const members = (isSorted ? [...codes].sort() : codes)
      .slice(start, start + Math.min(most, Number(query.get('count'))))
      .map((code) => `<member><view><code>${code}</code></view></member>`);
    return `<FeatureCollection numberMatched="${codes.length}">${members.join('')}</FeatureCollection>`;
  });
  const report = await reportOf({ url: `${base}/wfs?service=WFS` });
  return { report, isSorted: requests.some(({ searchParams }) => searchParams.has('sortBy')) };
}

const CODES = Array.from({ length: 1200 }, (_, index) => `c${(index * 7) % 1200}`);

test.each([
  ['in one request', Infinity, false],
  ['in sorted pages, where the server limits a request', 500, true],
])('a WFS layer without a primary key is read whole %s', async (_, most, sorts) => {
  const { report, isSorted } = await keylessWfs(CODES, most);
  expect([report.count, isSorted]).toEqual([1200, sorts]);
  expect(report.fields.find(({ name }) => name === 'code').distinct).toBe(1200);
  expect(JSON.stringify(report)).not.toMatch(/cannot page|read twice/);
});

test('features that no order tells apart are warned of', async () => {
  const { report } = await keylessWfs(['a', 'b', 'b', 'c'], 2);
  expect(JSON.stringify(report)).toMatch(/one may be read twice/);
});

test.each(['/api/towns', '/towns.geojson', '/collections/towns/items.geojson'])(
  'GeoJSON at %s is followed to its last page',
  async (path) => {
    const { base } = await serve(({ pathname, searchParams }, response) => {
      if (!pathname.endsWith(path)) return response.writeHead(404).end();
      const page = Number(searchParams.get('page'));
      const features = [{ type: 'Feature', properties: { page }, geometry: null }];
      const links = page < 2 ? [{ rel: 'next', href: `?page=${page + 1}` }] : [];
      return JSON.stringify({ type: 'FeatureCollection', features, links });
    });
    expect((await reportOf({ url: base + path })).count).toBe(3);
  },
);
