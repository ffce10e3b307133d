import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { doc } from '../../state/document.svelte';

export function sharedTypeOf(property: ResolvedProperty): ResolvedProperty | undefined {
  return doc.propertyTypes.find(({ path }) => path === property.sharedPath);
}
