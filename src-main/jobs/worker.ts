// The entry point of every worker thread. A handler's code is loaded when it is first asked for.
import { serveJobs } from './pool/serve-jobs';

serveJobs({
  scan: async () => (await import('./scan')).scan,
  profileShare: async () => (await import('./profile-share')).profileShare,
  listLayers: async () => (await import('./list-layers')).listLayers,
  testConnection: async () => (await import('./test-connection')).testConnection,
  searchCrs: async () => (await import('./search-crs')).searchCrs,
  gridFolder: async () => (await import('../crs/grids')).gridFolder,
  prepareMap: async () => (await import('../map/first-preview')).prepareMap,
  firstPreview: async () => (await import('../map/first-preview')).firstPreview,
  mapLayer: async () => (await import('./map')).mapLayer,
  tile: async () => (await import('./map')).tile,
  rowBounds: async () => (await import('./map')).rowBounds,
  styleTally: async () => (await import('./style')).styleTally,
  distribution: async () => (await import('./style')).distribution,
  checkRows: async () => (await import('./check-rows')).checkRows,
  exportFiles: async () => (await import('./export-files')).exportFiles,
  compare: async () => (await import('./compare/diff')).compare,
  planPublish: async () => (await import('./publish')).planPublish,
  publish: async () => (await import('./publish')).publish,
  publishGeoServer: async () => (await import('./geoserver/publish')).publishGeoServer,
  suggest: async () => (await import('./suggest')).suggest,
  tablePage: async () => (await import('./table')).tablePage,
  tablePosition: async () => (await import('./table')).tablePosition,
  selectedRows: async () => (await import('./table')).selectedRows,
  designedRows: async () => (await import('./table')).designedRows,
});
