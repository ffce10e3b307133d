import { FORMAT_VERSION, type Project } from '../../model/project';

export function emptyProject(name: string): Project {
  return { formatVersion: FORMAT_VERSION, name, featureTypes: [] };
}
