// A real server draws the exported SLD, and the preview draws the style, on the same features.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { hexOf } from '../../../src-core/targets/style/colours';
import { serializeProject } from '../../../src-core/model/file/serialize';
import { planFor, projectOf } from '../../support/export-models';
import { RD_NEW_PRJ, square, writeShapefile } from '../../support/shapefile';
import { filled } from '../../support/styles';
import { scratchFolder, useStudios } from '../../support/window';

const start = useStudios();

const [RED, GREEN, BLUE, AMBER, FRAME] = ['#d01020', '#10a030', '#2030e0', '#f0a000', '#ff00ff'];
const [WEST, SOUTH, SIDE] = [155_000, 463_000, 100];

/** One square each, from west to east. The first and last mark the ends of the row. */
const ROWS = [
  ['frame', 0],
  ['office', 5],
  ['office', 30],
  ["baker's", 10],
  ['Café', 25.5],
  ['shop', 9.99],
  ['shed', 40],
  ['frame', 0],
];

const ENDS = filled(FRAME, { filter: "use = 'frame'" });
const ON_TOP = [{ rules: [ENDS] }];

const CASES = {
  categorised: {
    rules: [
      ENDS,
      filled(RED, { filter: "use = 'office'" }),
      filled(GREEN, { filter: "use IN ('baker''s', 'shop')" }),
      filled(BLUE, { filter: "use = 'Café'" }),
      filled(AMBER, { else: true }),
    ],
    colours: [RED, RED, GREEN, BLUE, GREEN, AMBER],
  },
  graduated: {
    passes: ON_TOP,
    rules: [
      filled(RED, { filter: 'height < 10' }),
      filled(GREEN, { filter: 'height >= 10 AND height < 25.5' }),
      filled(BLUE, { filter: 'height BETWEEN 25.5 AND 30' }),
      filled(AMBER, { filter: 'height > 30' }),
    ],
    colours: [RED, BLUE, GREEN, BLUE, RED, AMBER],
  },
  'first-match': {
    passes: ON_TOP,
    ruleEvaluation: 'first',
    rules: [
      filled(AMBER, { minScale: 10_000_000 }),
      filled(RED, { filter: "use = 'office' AND height > 20" }),
      filled(GREEN, { filter: "use LIKE 'sh%' OR height <= 5" }),
      filled(BLUE, { filter: 'NOT (height < 20)' }),
      filled(AMBER, { else: true }),
    ],
    colours: [GREEN, RED, AMBER, BLUE, GREEN, GREEN],
  },
  'all-match': {
    rules: [
      filled(GREEN, { filter: 'height > 9.99' }),
      filled(BLUE, { filter: "use <> 'office' AND height > 20" }),
      ENDS,
      filled(RED, { else: true }),
    ],
    colours: [RED, GREEN, GREEN, BLUE, RED, BLUE],
  },
};

const folder = scratchFolder();
writeShapefile(join(folder, 'lots.shp'), {
  fields: [
    { name: 'USE', width: 20 },
    { name: 'HEIGHT', type: 'N', width: 9, decimals: 2 },
  ],
  rows: ROWS,
  shapes: ROWS.map((_, at) => square(WEST + SIDE * at, SOUTH, SIDE)),
  prj: RD_NEW_PRJ,
  cpg: 'UTF-8',
});

const projectWith = (style) =>
  projectOf({
    name: 'lots',
    source: { path: 'lots.shp' },
    properties: [
      { name: 'use', from: 'USE' },
      { name: 'height', type: 'float64', from: 'HEIGHT' },
      { name: 'geom', type: 'geometry', geometry: { type: 'MultiPolygon', crs: 'EPSG:28992' } },
    ],
    style,
  });

/** The colour in the middle of each square between the two ends. */
function coloursIn(picture: Buffer) {
  const { data, width } = PNG.sync.read(picture);
  const colourAt = (at: number) => hexOf([...data.subarray(4 * at, 4 * at + 3)]);
  const frame = [];
  for (let at = 0; at < data.length / 4; at++)
    if (data[4 * at + 1] === 0 && colourAt(at) === FRAME) frame.push(at);
  if (frame.length === 0) return [];
  const line = Math.floor(frame[frame.length >> 1] / width);
  const ends = frame.filter((at) => Math.floor(at / width) === line);
  const step = (ends.at(-1) - ends[0]) / ROWS.length;
  return ROWS.slice(1, -1).map((_, at) => colourAt(Math.round(ends[0] + (at + 1.5) * step)));
}

function drawnByMapServer(sld: string) {
  const box = [WEST, SOUTH, WEST + SIDE * ROWS.length, SOUTH + SIDE];
  const [map, config] = [join(folder, 'lots.map'), join(folder, 'mapserver.conf')];
  writeFileSync(config, 'CONFIG ENV MS_MAP_PATTERN "." END END');
  writeFileSync(
    map,
    `MAP EXTENT ${box.join(' ')} PROJECTION "init=epsg:28992" END
      WEB METADATA "wms_enable_request" "*" "wms_srs" "EPSG:28992" END END
      LAYER NAME "lots" TYPE POLYGON STATUS ON DATA "lots.shp" METADATA "gml_types" "auto" END END
    END`,
  );
  const request = {
    map,
    service: 'WMS',
    version: '1.1.1',
    request: 'GetMap',
    layers: 'lots',
    styles: '',
    srs: 'EPSG:28992',
    bbox: box.join(),
    width: '400',
    height: '50',
    format: 'image/png',
    sld_body: sld,
  };
  const answer = execFileSync('mapserv', ['-nh', `QUERY_STRING=${new URLSearchParams(request)}`], {
    env: { ...process.env, MAPSERVER_CONFIG_FILE: config },
  });
  expect(answer.toString('latin1', 0, 900)).toMatch(/^.PNG/);
  return answer;
}

it.each([
  ['labels', [{ kind: 'label', text: '{use}', size: 1, offsetY: 20 }]],
  ['nothing', []],
])('MapServer still fills polygons when the last rule draws %s', (_, symbolizers) => {
  const { colours, rules } = CASES.graduated;
  const style = { rules, passes: [...ON_TOP, { rules: [{ symbolizers }] }] };
  expect(coloursIn(drawnByMapServer(planFor('sld', projectWith(style)).write()))).toEqual(colours);
});

describe.each(Object.entries(CASES))('a %s style', (name, { colours, ...style }) => {
  it.each(['1.0', '1.1'])('has its colours when MapServer draws it as SLD %s', (sld) => {
    expect(
      coloursIn(
        drawnByMapServer(planFor('sld', projectWith(style), { settings: { sld } }).write()),
      ),
    ).toEqual(colours);
  });

  it('has the same colours in the preview', async () => {
    const file = join(folder, `${name}.ftype.json`);
    writeFileSync(file, serializeProject(projectWith(style)));
    const { map } = await start({ files: [file] });
    const picture = () =>
      map.locator('canvas').screenshot({ style: '.floating { visibility: hidden }' });
    await expect.poll(async () => coloursIn(await picture()), { timeout: 40_000 }).toEqual(colours);
  });
});
