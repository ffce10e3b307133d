import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { useStudios, writeParcels } from '../../support/window';

const start = useStudios();

test('a nested property is filled, and the map and the table follow the row filter', async () => {
  const file = join(dirname(writeParcels()), 'plots.ftype.json');
  const properties = [
    {
      name: 'id',
      required: true,
      properties: [{ name: 'local', required: true }, { name: 'version' }],
    },
    { name: 'description' },
    { name: 'geom', geometry: { type: 'Polygon', crs: 'EPSG:28992' } },
  ];
  const featureTypes = [
    { name: 'plot', locked: true, source: { path: 'parcels.shp' }, properties },
  ];
  writeFileSync(file, JSON.stringify({ formatVersion: 1, name: 'plots', featureTypes }));
  const ui = await start({ files: [file] });
  await ui.paint('#ff00ff');
  await ui.expectDrawn('#ff00ff');
  const all = (await ui.pixelsOf('#ff00ff')).length;

  await ui.view('Mapping');
  await ui.sees('Not filled');
  await ui.choose('Fill id.local from', 'Expression');
  await ui.fill('Expression for id.local', 'source.PARCEL');
  await ui.sees('has no field "PARCEL"');
  await ui.fill('Expression for id.local', "source.PARCEL_ID.padStart(4, '0')");
  await ui.sees('1 → 0001');
  await ui.choose('Fill description from', 'STREET');
  await ui.sees('Caféweg 0');
  await ui.fill('Row filter', "LAND_USE = 'retail'");
  await ui.sees('40 of 120 rows');

  await ui.view('Data');
  await ui.sees('Caféweg 1');
  await ui.misses(/^Caféweg 0$/);
  await expect.poll(async () => (await ui.pixelsOf('#ff00ff')).length / all).toBeCloseTo(1 / 3, 1);
});
