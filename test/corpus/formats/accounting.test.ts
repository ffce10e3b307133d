import { expect, test } from 'vitest';
import { unaccountedIn } from '../../support/accounting';
import { corpusPath, expectedLayers } from '../../support/corpus';

const paths = new Set(expectedLayers('').map(({ path }) => path));

test.each([...paths].filter((path) => /\.(?:gml|kml|gpx|geojson)$/.test(path)))(
  'every value of %s is read or named',
  async (path) => expect(await unaccountedIn(corpusPath(`data/${path}`))).toEqual([]),
);
