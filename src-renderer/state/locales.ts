import type { FeatureType, Project } from '../../src-core/model/project';
import { memoize } from '../../src-core/util/memoize';

const localesAmong = (items: { languages?: object }[]): string[] =>
  items.flatMap((item) => Object.keys(item.languages ?? {}));

const localesOfType = memoize((type: FeatureType) => [
  ...new Set(localesAmong([type, ...type.properties])),
]);

/** The languages that a project declares, and any others that it has texts in. */
export function localesOf({ locales = [], featureTypes, propertyTypes = [] }: Project): string[] {
  const used = [...featureTypes.flatMap(localesOfType), ...localesAmong(propertyTypes)];
  return [...new Set([...locales, ...used])];
}
