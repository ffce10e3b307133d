// Each object of a topology is a layer, read as the GeoJSON that it stands for.
// https://github.com/topojson/topojson-specification
import { basename } from 'node:path';
import { feature } from 'topojson-client';
import type { DataStore } from '../../../src-core/data/store';
import { messageOf } from '../../../src-core/model/diagnostic';
import type { Source } from '../../../src-core/model/project';
import { InputError } from '../../../src-core/util/input-error';
import { utf8Text } from '../../pipeline/encoding/utf8-text';
import { openDataFile, readBytes, type DataFile } from '../../pipeline/files/data-file';
import { Kept } from '../../pipeline/files/kept';
import { scratchFile } from '../../pipeline/files/scratch';
import { SurveyedStore, type LayerOpeners } from '../../pipeline/sources/surveyed-store';
import { geoJsonLayer } from '../geojson/read/layer';

type Topology = Parameters<typeof feature>[0];

/** Any shape may use any arc, so the whole file is held in memory. */
const MOST_MB = 128;
const OWN_MEMBERS = ['type', 'arcs', 'objects', 'transform', 'bbox', 'coordinates', 'geometries'];

/** A whole number that a double would round travels as a marked string. */
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]{15,}/g;
const MARKED_NUMBER = /"\\u0000(-?\d+)"/g;

const topologies = new Kept<Map<string, DataFile>>();

export function openTopology(path: string, source: Source): DataStore {
  const file = openDataFile(path, basename(path));
  try {
    const copies = topologies.get([file.stamp, source.encoding], () => copyObjects(file, source));
    const openers: LayerOpeners = new Map();
    for (const [name, copy] of copies) {
      openers.set(name, () => geoJsonLayer(copy, name, { ...source, encoding: 'UTF-8' }));
    }
    return new SurveyedStore(openers, () => undefined);
  } finally {
    file.close();
  }
}

function copyObjects(file: DataFile, source: Source): Map<string, DataFile> {
  const topology = parse(file, source);
  const copies = Object.entries(topology.objects).map(([name, object]): [string, DataFile] => {
    const isCollection = object?.type === 'GeometryCollection';
    const members = isCollection ? object.geometries : [object];
    const foreign = { ...foreignMembers(topology), ...(isCollection && foreignMembers(object)) };
    const stamp = JSON.stringify([file.stamp, source.encoding, name]);
    const copy = scratchFile({ name: file.name, stamp }, (write) => {
      write(`${print({ type: 'FeatureCollection', ...foreign }).slice(0, -1)},"features":[\n`);
      const features = Array.from(members ?? [], (member, index) => {
        try {
          return print({ ...foreignMembers(member), ...feature(topology, member) });
        } catch {
          throw new InputError(
            `${file.name}: shape ${index + 1} of "${name}" is damaged, or uses an arc that is missing.`,
          );
        }
      });
      write(`${features.join(',\n')}]}`);
    });
    return [name, copy];
  });
  return new Map(copies);
}

function parse(file: DataFile, source: Source): Topology {
  if (file.size > MOST_MB * 2 ** 20) {
    throw new InputError(`${file.name} is over ${MOST_MB} MB. Convert it to GeoJSON first.`);
  }
  const { file: text, start, end } = utf8Text(file, source);
  const json = readBytes(text, start, end - start).toString();
  let topology: Topology | null;
  try {
    topology = JSON.parse(
      json.replace(STRING_OR_NUMBER, (token) =>
        /^-?\d+$/.test(token) ? `"\\u0000${token}"` : token,
      ),
    );
  } catch (error) {
    throw new InputError(`${file.name} is not valid JSON: ${messageOf(error)}.`);
  }
  if (topology?.objects && Object.keys(topology.objects).length > 0) return topology;
  throw new InputError(`${file.name} is TopoJSON without any objects.`);
}

/** These go along, so that the GeoJSON reader uses a "crs" and names what it does not read. */
function foreignMembers(object: object): object {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !OWN_MEMBERS.includes(key)));
}

function print(value: object): string {
  return JSON.stringify(value).replace(MARKED_NUMBER, '$1');
}
