import type { JobContext } from '../../src-core/api/jobs';
import type { MappingJobs } from '../../src-core/api/mapping';
import { countValues } from '../../src-core/data/mapping/count-values';
import * as match from '../../src-core/data/match';
import * as failing from '../../src-core/data/table/failing-rows';
import { previewMapping } from '../../src-core/data/table/mapping-preview';
import { withTypeData } from '../sources/type-data';

type Handler<Name extends keyof MappingJobs> = (
  input: Parameters<MappingJobs[Name]>[0],
  context: JobContext,
) => Promise<ReturnType<MappingJobs[Name]>>;

export const mappingPreview: Handler<'mappingPreview'> = (input, context) =>
  withTypeData(input, context, previewMapping, { lines: [], unread: [] });

export const fieldValues: Handler<'fieldValues'> = ({ field, ...input }, context) =>
  withTypeData(
    input,
    context,
    async ({ reader, progress }) =>
      (await countValues(reader.layer, [field], progress)).get(field)!.values,
    [],
  );

export const matchFields: Handler<'matchFields'> = (input, context) =>
  withTypeData(input, context, ({ reader, progress }) => match.matchFields(reader, progress), []);

export const failingRows: Handler<'failingRows'> = (input, context) =>
  withTypeData(input, context, (data) => failing.failingRows(data, input.offset, input.limit), {
    total: 0,
    fields: [],
    rows: [],
  });

export const correctCell: Handler<'correctCell'> = (input, context) =>
  withTypeData(input, context, (data) => failing.withCorrection(data, input), []);
