import { findViolations } from '../../src-core/data/check';
import type { JobHandler } from '../../src-core/api/jobs';
import { withTypeData } from '../sources/type-data';

export const checkRows: JobHandler<'checkRows'> = (input, context) =>
  withTypeData(input, context, findViolations, { rowCount: 0, violations: [], diagnostics: [] });
