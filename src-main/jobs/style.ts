import { Cache } from '../../src-core/util/cache';
import { designedValueAt } from '../../src-core/data/mapping/structured';
import type { JobHandler } from '../../src-core/api/jobs';
import { isNumeric } from '../../src-core/model/value-types';
import { DistributionCounter, type Distribution } from '../../src-core/style/distribution';
import { propertiesTallied, tally } from '../../src-core/style/tally';
import { styleTableOf } from '../map/style-table';
import { withTypeData } from '../sources/type-data';

const distributions = new Cache<Distribution>(50);

export const styleTally: JobHandler<'styleTally'> = ({ request, ...type }, context) =>
  withTypeData(
    type,
    context,
    async (data) => tally(await styleTableOf(data, propertiesTallied(request)), request),
    {
      features: 0,
      rules: [],
      undrawn: 0,
      totals: [],
      icons: [],
    },
  );

export const distribution: JobHandler<'distribution'> = ({ property: name, ...type }, context) =>
  withTypeData(
    type,
    context,
    async ({ reader, progress }) => {
      const property = reader.steps.get(name)?.property;
      if (!property) return { nulls: 0, top: [] };
      const known = distributions.get(reader.signature([name]));
      if (known) return known;
      const counter = new DistributionCounter(isNumeric(property.type));
      for await (const batch of reader.read({ properties: [name], onProgress: progress })) {
        const { column } = batch.properties.get(name)!;
        for (let index = 0; index < batch.length; index++)
          counter.add(designedValueAt(property, column, index));
      }
      const result = counter.result();
      distributions.set(reader.signature([name]), result);
      return result;
    },
    { nulls: 0, top: [] },
  );
