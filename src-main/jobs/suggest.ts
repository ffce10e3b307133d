import { findSuggestions } from '../../src-core/data/suggest';
import type { JobHandler } from '../../src-core/api/jobs';
import { InputError } from '../../src-core/util/input-error';
import { formatCount } from '../../src-core/util/text';
import { withTypeData } from '../sources/type-data';

/** Suggestions read every row, which a larger table on a server is spared. */
const MOST_SERVER_ROWS = 500_000;

export const suggest: JobHandler<'suggest'> = (input, context) =>
  withTypeData(
    input,
    context,
    async (data) => {
      const { reader } = data;
      const staysThere = reader.layer.store.server && (await reader.count()) > MOST_SERVER_ROWS;
      if (!staysThere) return findSuggestions(data);
      throw new InputError(
        `${input.typeName} gets no suggestions: they would fetch every row, and the table has more than ${formatCount(MOST_SERVER_ROWS)}. Tighten it by hand.`,
      );
    },
    [],
  );
