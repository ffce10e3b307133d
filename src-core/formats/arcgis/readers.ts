import type { SchemaReader } from '../../importing/reader';
import { rootNameOf } from '../../xml/root';

export const arcgisLayerReader: SchemaReader = {
  id: 'arcgis-layer',
  label: 'ArcGIS layer description',
  extensions: ['json'],
  recognises: (text) =>
    /^\s*\{/.test(text) &&
    /"type"\s*:\s*"esriFieldType/.test(text) &&
    (!/"features"\s*:\s*\[/.test(text) || /"layerDefinition"\s*:/.test(text)),
  read: async (text, context) => (await import('./read-json')).readLayerDescription(text, context),
};

export const xmlWorkspaceReader: SchemaReader = {
  id: 'xml-workspace',
  label: 'ArcGIS XML workspace document',
  extensions: ['xml'],
  recognises: (text) => rootNameOf(text) === 'Workspace' && text.includes('esri.com/schemas/'),
  read: async (text, context) => (await import('./read-xml')).readWorkspaceDocument(text, context),
};
