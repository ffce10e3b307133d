// Questions about the features of a type: its rows, or its samples where it has no data.
import { sampleFeatures } from '../../src-core/data/sample';
import type { ResolvedType } from '../../src-core/model/resolve';
import type { Pass } from '../../src-core/model/style';
import { isNumeric } from '../../src-core/model/value-types';
import { DistributionCounter, type Distribution } from '../../src-core/style/distribution';
import { passesOf } from '../../src-core/style/effective';
import { tableOfRows } from '../../src-core/style/features';
import { tally, tallyRequestOf, type Tally } from '../../src-core/style/tally';
import { valueIn, type Row } from '../../src-core/values/value';
import type { Question } from './asked.svelte';
import { doc } from './document.svelte';
import { jobs } from './jobs.svelte';
import { designOf } from './reading';
import { inProject, sources } from './sources.svelte';

export function drawnPasses(type: ResolvedType): Pass[] {
  return passesOf(type, doc.project.legends);
}

/** Changes when the values of a type may have. Nothing while its source cannot be read. */
export function valuesKeyOf(type: ResolvedType): string | undefined {
  const version = type.source ? sources.versionOf(type) : 'samples';
  return version && `${version} ${designOf(type)}`;
}

export function tallyQuestion(
  type: ResolvedType,
  passes: Pass[],
  scale?: number,
): Question<Tally> | undefined {
  const values = valuesKeyOf(type);
  if (!values) return undefined;
  const request = tallyRequestOf(type, passes, scale);
  return {
    key: values + JSON.stringify(request),
    subject: type.path,
    ask: async (signal) =>
      type.source
        ? jobs.run('styleTally', { ...inProject(type.name), request }, { signal })
        : tally(tableOfRows(type, samplesOf(type)), request),
  };
}

export function distributionQuestion(
  type: ResolvedType,
  name: string | undefined,
): Question<Distribution> | undefined {
  const values = valuesKeyOf(type);
  const property = type.properties.find((each) => each.name === name);
  if (!values || !property) return undefined;
  return {
    key: values + property.name,
    async ask(signal) {
      if (type.source) {
        const input = { ...inProject(type.name), property: property.name };
        return jobs.run('distribution', input, { signal, label: `Counting ${property.name}` });
      }
      const counter = new DistributionCounter(isNumeric(property.type));
      for (const row of samplesOf(type)) counter.add(valueIn(row, property.name));
      return counter.result();
    },
  };
}

export function rowQuestion(
  type: ResolvedType,
  row: number,
): Question<Row | undefined> | undefined {
  const values = valuesKeyOf(type);
  if (!values) return undefined;
  return {
    key: `${row} ${values}`,
    subject: `${row} ${type.path}`,
    async ask(signal) {
      if (!type.source) return samplesOf(type)[row];
      const input = { ...inProject(type.name), rows: [row] };
      return (await jobs.run('designedRows', input, { signal }))[0]?.values;
    },
  };
}

function samplesOf(type: ResolvedType): Row[] {
  return sampleFeatures(type).features.map(({ values }) => values);
}
