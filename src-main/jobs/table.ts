import { readRows, selectRows } from '../../src-core/data/table';
import type { JobHandler } from '../../src-core/api/jobs';
import { withTypeData } from '../sources/type-data';

export const tablePage: JobHandler<'tablePage'> = (input, context) =>
  withTypeData(
    input,
    context,
    async (data) => {
      const selected = await selectRows(data, input.selection);
      const rows = await readRows(data, await selected.stretch(input.offset, input.limit));
      return { total: await selected.total(), rows };
    },
    { total: 0, rows: [] },
  );

export const tablePosition: JobHandler<'tablePosition'> = (input, context) =>
  withTypeData(
    input,
    context,
    async (data) => (await selectRows(data, input.selection)).positionOf(input.row),
    -1,
  );

export const selectedRows: JobHandler<'selectedRows'> = (input, context) =>
  withTypeData(
    input,
    context,
    async (data) => (await selectRows(data, input.selection)).stretch(0, input.limit),
    [],
  );

export const designedRows: JobHandler<'designedRows'> = (input, context) =>
  withTypeData(input, context, (data) => readRows(data, input.rows), []);
