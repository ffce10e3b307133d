import type { DictionaryPlan } from '../../../src-core/formats/dictionary/targets';
import { workbookBytes } from '../../../src-core/formats/dictionary/xlsx';
import type { FileWriter } from '../../pipeline/export/writer';

export const xlsxWriter: FileWriter<DictionaryPlan> = {
  write: ({ staging, plan }) => staging.create().write(workbookBytes(plan.entries)),
};
