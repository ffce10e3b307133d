import { hasExtension, type FileFormat } from '../../pipeline/format';
import { mainOf, membersOf, SHAPEFILE_EXTENSIONS } from './read/members';

export const shapefileFormat: FileFormat = {
  label: 'Shapefile',
  extensions: ['shp', 'shx', 'dbf', 'prj', 'cpg', 'zip'],
  claims: (name) =>
    SHAPEFILE_EXTENSIONS.some((extension) => name.toLowerCase().endsWith(`.${extension}`)),
  filesOf(name, names) {
    const members = membersOf(name, names);
    return { main: mainOf(members, names), all: [...members.values()] };
  },
  read: async (path, source) => (await import('./read/store')).openShapefile(path, source),
  write: {
    target: 'shapefile',
    load: async () => (await import('./write/writer')).shapefileWriter,
  },
};

/** Opens the shapefile where the table belongs to one. */
export const dbfFormat: FileFormat = {
  ...shapefileFormat,
  label: 'DBF table',
  extensions: ['dbf'],
  claims: hasExtension('dbf'),
};
