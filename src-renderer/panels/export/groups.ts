import { TARGETS } from '../../../src-core/formats/registry';
import type { TargetGroup } from '../../../src-core/targets/target';

const GROUPS: TargetGroup[] = ['Databases', 'Schemas', 'Data files', 'Styles', 'Documents'];

export const GROUPED_TARGETS = GROUPS.flatMap((group) =>
  TARGETS.filter((target) => target.group === group),
);
