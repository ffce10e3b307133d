import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';

export const flatgeobufFormat: FileFormat = {
  label: 'FlatGeobuf',
  extensions: ['fgb'],
  claims: hasExtension('fgb'),
  filesOf: withoutSidecars,
  // eslint-disable-next-line no-control-regex -- the version is one byte
  signature: /^fgb\x03fgb/,
  read: async (path, source) => (await import('./read')).openFlatGeobuf(path, source),
};
