// The filters of style rules, in the CQL that GeoServer users know.
export { compileFilter, matches, type RowTest } from './evaluate';
export { FUNCTIONS, unsupportedIn, type PropertyTypes } from './functions';
export { parseFilter, tryParseFilter } from './parse';
export { printFilter, quoteName, quoteValue } from './print';
export { FilterError } from './tokens';
export { filterProperties, joinFilters, negate, type Filter, type Operand } from './tree';
