import type { Pointer } from '../../../src-core/model/pointer';
import type { ResolvedType } from '../../../src-core/model/resolve';

/** Where each of the passes that draw a type is written. The first is the style itself. */
export function passPathsOf({ path, style }: ResolvedType): Pointer[] {
  const further = (style?.passes ?? []).map((_, index) => `${path}/style/passes/${index}`);
  return style?.rules?.length || further.length === 0 ? [`${path}/style`, ...further] : further;
}
