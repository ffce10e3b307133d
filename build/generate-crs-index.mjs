// Lists every EPSG system in PROJ's database for src-main/crs, so that looking one up needs no PROJ.
// Esri's list adds its own codes, EPSG's newest, and the wording that ArcGIS expects in a .prj.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { queryProj, startWktWriter } from './lib/proj-database.mjs';
import { inRoot } from './lib/run.mjs';

const SYSTEMS = `
  WITH crs AS (
    SELECT code, name, deprecated, rtrim(type, ' 23D') AS kind, coordinate_system_code AS axes,
      NULL AS base, NULL AS vertical,
      (SELECT code FROM geodetic_crs flat WHERE own.type = 'geographic 3D' AND flat.auth_name = 'EPSG'
        AND type = 'geographic 2D' AND datum_code = own.datum_code
        ORDER BY deprecated, code) AS horizontal
    FROM geodetic_crs own WHERE auth_name = 'EPSG'
    UNION ALL SELECT code, name, deprecated, 'projected', coordinate_system_code,
      geodetic_crs_code, NULL, NULL FROM projected_crs WHERE auth_name = 'EPSG'
    UNION ALL SELECT code, name, deprecated, 'vertical', coordinate_system_code,
      NULL, NULL, NULL FROM vertical_crs WHERE auth_name = 'EPSG'
    UNION ALL SELECT code, name, deprecated, 'compound', NULL,
      NULL, vertical_crs_code, horiz_crs_code FROM compound_crs WHERE auth_name = 'EPSG'
  ) SELECT * FROM crs`;
const AXES = `SELECT coordinate_system_code AS code, name, orientation FROM axis
  WHERE auth_name = 'EPSG' ORDER BY coordinate_system_order`;
const AREAS = `SELECT object_code AS code, name, west_lon, south_lat, east_lon, north_lat
  FROM usage JOIN extent ON extent.auth_name = extent_auth_name AND extent.code = extent_code
  WHERE object_auth_name = 'EPSG' AND object_table_name LIKE '%crs' AND west_lon IS NOT NULL`;
const OPERATIONS = `SELECT name, accuracy FROM coordinate_operation_view
  WHERE auth_name IN ('EPSG', 'ESRI', 'PROJ') AND NOT deprecated`;
// A datum keeps its old name in the files that were written before it was renamed.
const DATUM_NAMES = `SELECT crs.code, json_group_array(DISTINCT alt_name) AS names FROM geodetic_crs crs
  JOIN alias_name alias ON alias.table_name = 'geodetic_datum' AND alias.auth_name = datum_auth_name
    AND alias.code = datum_code
  WHERE crs.auth_name = 'EPSG' AND type = 'geographic 2D' GROUP BY crs.code`;
const WORLD = ['World', [-180, -90, 180, 90]];

// Esri's own numbers lie above EPSG's. One that EPSG has since given a code is only another name.
const isEpsg = (number) => number < 32768;
const numberOf = ({ wkid, latestWkid }) => (isEpsg(wkid) ? wkid : latestWkid);
const codeOf = (number) => (number ? `${isEpsg(number) ? 'EPSG' : 'ESRI'}:${number}` : undefined);

function esriAreaOf({ extent }) {
  const south = Math.min(...extent.map(({ slat }) => slat));
  const north = Math.max(...extent.map(({ nlat }) => nlat));
  // The list has a tilde for the degree sign.
  const name = extent[0].areaname.replace(/(?<=\d)~/g, '°');
  return [name, [extent[0].llon, south, extent.at(-1).rlon, north]];
}

function readEsriList() {
  const systems = new Map();
  const aliases = { 900913: 3857 };
  const lists = { geographic: 'geogcs', projected: 'projcs', vertical: 'vertcs' };
  for (const [kind, list] of Object.entries(lists)) {
    const text = readFileSync(inRoot(`node_modules/@esri/proj-codes/pe_list_${list}.json`), 'utf8');
    for (const crs of Object.values(JSON.parse(text))[0]) {
      const number = numberOf(crs);
      if (kind === 'vertical' && !isEpsg(crs.wkid)) continue;
      if (crs.wkid !== number) aliases[crs.wkid] = number;
      if (crs.wkid !== number && systems.has(number)) continue;
      systems.set(number, {
        kind,
        name: crs.description,
        area: esriAreaOf(crs),
        definition: crs.wkt,
        base: aliases[crs.gcsWkid] ?? crs.gcsWkid,
        deprecated: crs.deprecated === 'yes' || number !== crs.latestWkid,
      });
    }
  }
  return { systems, aliases };
}

/** At a pole both axes point the same way, and only their names tell them apart. */
function isNorthFirst([first, second]) {
  return first.orientation === second.orientation
    ? /^northing/i.test(first.name)
    : first.orientation === 'north' && second.orientation === 'east';
}

/** What Esri's WKT takes for granted. A polar system's axes are given along meridians. */
function isEastAndNorth([first, second]) {
  const directions = [first.orientation, second.orientation].sort();
  return directions[0] === directions[1] || directions.join() === 'east,north';
}

function addEpsgSystems(systems, rows, axisRows, areaRows, writeWkt) {
  const areas = new Map(areaRows.reverse().map((area) => [Number(area.code), area]));
  for (const row of rows) {
    const number = Number(row.code);
    // PROJ lists 900913, which is only another name for Web Mercator.
    if (!isEpsg(number)) continue;
    const axes = axisRows.filter(({ code }) => code === row.axes);
    const area = areas.get(number);
    const esri = systems.get(number)?.kind === row.kind ? systems.get(number) : undefined;
    const system = {
      kind: row.kind,
      name: row.name,
      area:
        esri?.area ??
        (area
          ? [area.name, [area.west_lon, area.south_lat, area.east_lon, area.north_lat]]
          : WORLD),
      base: esri?.base ?? Number(row.base),
      deprecated: row.deprecated === 1,
      horizontal: Number(row.horizontal),
      vertical: Number(row.vertical),
      hasThreeAxes: axes.length === 3,
    };
    systems.set(number, system);
    if (row.kind === 'compound') continue;

    const write = (format) => writeWkt(codeOf(number), format);
    system.definition = esri?.definition ?? (write('WKT1_ESRI') || write('WKT1') || write('WKT2'));
    if (row.kind === 'vertical') system.ogcDefinition = write('WKT1');
    if (row.kind === 'vertical' || row.kind === 'geocentric') continue;
    if (!isEastAndNorth(axes)) system.ogcDefinition = write('WKT1');
    // GDAL reads a deprecated code as its successor, whose order may differ.
    if (!system.deprecated) system.isNorthFirst = isNorthFirst(axes);
  }
}

/** Valid JSON with a system on each line, so that one can be read without the rest. */
function indexText(systems, aliases) {
  const areas = new Map();
  const lines = [...systems].map(([number, system]) => {
    const area = JSON.stringify(system.area);
    if (!areas.has(area)) areas.set(area, areas.size);
    const base = systems.get(system.base)?.definition;
    return JSON.stringify({
      n: number,
      ...system,
      area: areas.get(area),
      definition: base ? system.definition.replace(base, '@') : system.definition,
      base: codeOf(system.base),
      horizontal: codeOf(system.horizontal),
      vertical: codeOf(system.vertical),
      deprecated: system.deprecated || undefined,
      hasThreeAxes: system.hasThreeAxes || undefined,
    });
  });
  const header = JSON.stringify({
    aliases,
    areas: [...areas.keys()].map((one) => JSON.parse(one)),
  });
  return `[${header},\n${lines.join(',\n')}\n]`;
}

function write(path, text) {
  const output = inRoot(path);
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(`${output}.${process.pid}`, text);
  renameSync(`${output}.${process.pid}`, output);
}

const { systems, aliases } = readEsriList();
const [rows, axes, areas, operations, datums] = queryProj(
  SYSTEMS,
  AXES,
  AREAS,
  OPERATIONS,
  DATUM_NAMES,
);
addEpsgSystems(systems, rows, axes, areas, await startWktWriter());
for (const { code, names } of datums) systems.get(Number(code)).datumNames = JSON.parse(names);

const accuracies = Object.fromEntries(operations.map(({ name, accuracy }) => [name, accuracy]));
write('dist/data/crs-accuracies.json', JSON.stringify(accuracies));

const threeAxes = [...systems]
  .filter(([, { hasThreeAxes, vertical }]) => hasThreeAxes || vertical)
  .map(([number, { horizontal }]) => [number, horizontal || 0]);
write(
  'src-core/model/generated/three-axes.ts',
  '/** The EPSG systems with three axes, each with its horizontal part, or 0 where it has none. */\n' +
    `export const HORIZONTAL_PARTS: Record<number, number> = ${JSON.stringify(Object.fromEntries(threeAxes))};\n`,
);
write('dist/data/crs-index.json', indexText(systems, aliases));
