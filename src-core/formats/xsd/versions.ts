// What differs between the versions of GML.
import type { ExportSettings, GeometryType } from '../../model/project';
import type { TargetOption } from '../../targets/target';

export interface GmlVersion {
  id: NonNullable<ExportSettings['gml']>;
  label: string;
  uri: string;
  location: string;
  /** Starts the names of GML's abstract elements. */
  abstract: string;
  /** Each kind of shape is a property of the type gml:…PropertyType. */
  shapes: Record<GeometryType, string>;
  /** The simple features profile. */
  profile?: { uri: string; levels: string; schema?: string };
}

const SCHEMAS = 'http://schemas.opengis.net';
const PROFILE_1 = `${SCHEMAS}/gml/3.1.1/profiles/gmlsfProfile/1.0.0`;

const SHAPES_2: GmlVersion['shapes'] = {
  Point: 'Point',
  LineString: 'LineString',
  Polygon: 'Polygon',
  MultiPoint: 'MultiPoint',
  MultiLineString: 'MultiLineString',
  MultiPolygon: 'MultiPolygon',
  GeometryCollection: 'MultiGeometry',
  Geometry: 'Geometry',
};
const SHAPES_3: GmlVersion['shapes'] = {
  ...SHAPES_2,
  LineString: 'Curve',
  Polygon: 'Surface',
  MultiLineString: 'MultiCurve',
  MultiPolygon: 'MultiSurface',
};

const VERSIONS: GmlVersion[] = [
  {
    id: '3.2',
    label: '3.2',
    uri: 'http://www.opengis.net/gml/3.2',
    location: `${SCHEMAS}/gml/3.2.1/gml.xsd`,
    abstract: 'gml:Abstract',
    shapes: SHAPES_3,
    profile: {
      uri: 'http://www.opengis.net/gmlsf/2.0',
      levels: `${SCHEMAS}/gmlsfProfile/2.0/gmlsfLevels.xsd`,
    },
  },
  {
    id: '3.1',
    label: '3.1.1',
    uri: 'http://www.opengis.net/gml',
    location: `${SCHEMAS}/gml/3.1.1/base/gml.xsd`,
    abstract: 'gml:_',
    shapes: SHAPES_3,
    profile: {
      uri: 'http://www.opengis.net/gmlsf',
      levels: `${PROFILE_1}/gmlsfLevels.xsd`,
      schema: `${PROFILE_1}/gmlsf.xsd`,
    },
  },
  {
    id: '2',
    label: '2.1.2',
    uri: 'http://www.opengis.net/gml',
    location: `${SCHEMAS}/gml/2.1.2/feature.xsd`,
    abstract: 'gml:_',
    shapes: SHAPES_2,
  },
];

export const GML_OPTION: TargetOption = {
  key: 'gml',
  label: 'GML version',
  choices: VERSIONS.map(({ id, label }) => ({ value: id, label })),
};

export function gmlVersionOf({ gml }: ExportSettings): GmlVersion {
  return VERSIONS.find(({ id }) => id === gml) ?? VERSIONS[0]!;
}
