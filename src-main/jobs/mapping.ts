import type { JobHandler } from '../../src-core/api/jobs';
import { countValues } from '../../src-core/data/mapping/count-values';
import * as match from '../../src-core/data/match';
import * as failing from '../../src-core/data/table/failing-rows';
import { previewMapping } from '../../src-core/data/table/mapping-preview';
import { withTypeData } from '../sources/type-data';

export const mappingPreview: JobHandler<'mappingPreview'> = (input, context) =>
  withTypeData(input, context, previewMapping, { lines: [], unread: [] });

export const fieldValues: JobHandler<'fieldValues'> = ({ field, ...input }, context) =>
  withTypeData(
    input,
    context,
    async ({ reader, progress }) =>
      (await countValues(reader.layer, [field], progress)).get(field)!.values,
    [],
  );

export const matchFields: JobHandler<'matchFields'> = (input, context) =>
  withTypeData(input, context, ({ reader, progress }) => match.matchFields(reader, progress), []);

export const failingRows: JobHandler<'failingRows'> = (input, context) =>
  withTypeData(input, context, (data) => failing.failingRows(data, input.offset, input.limit), {
    total: 0,
    fields: [],
    rows: [],
  });

export const correctCell: JobHandler<'correctCell'> = (input, context) =>
  withTypeData(input, context, (data) => failing.withCorrection(data, input), []);
