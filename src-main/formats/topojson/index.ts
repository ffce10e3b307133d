import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';

export const topojsonFormat: FileFormat = {
  label: 'TopoJSON',
  extensions: ['topojson', 'json'],
  claims: hasExtension('topojson'),
  filesOf: withoutSidecars,
  jsonSign: /"type"\s*:\s*"Topology"|^\s*\{\s*"arcs"\s*:\s*\[\s*\[/,
  read: async (path, source) => (await import('./read')).openTopology(path, source),
};
