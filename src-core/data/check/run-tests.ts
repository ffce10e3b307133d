import type { Diagnostic } from '../../model/diagnostic';
import { Cache } from '../../util/cache';
import type { RowReader } from '../mapping/reader';
import type { Offence, RowTest, TestRun } from './row-test';

interface Outcome {
  findings: Offence[];
  /** What the store had to say about the rows in the pass that ran the test. */
  diagnostics: Diagnostic[];
}

const MOST_KEPT_BYTES = 48_000_000;
const BYTES_BESIDES_ROWS = 4000;

// An edit changes one property, so the findings for all others still hold.
const outcomes = new Cache<Outcome>(MOST_KEPT_BYTES, ({ findings }) =>
  findings.reduce((bytes, { rows }) => bytes + rows.byteLength, BYTES_BESIDES_ROWS),
);

/** Runs, in one pass, the tests whose outcome is not known yet. */
export async function runTests(
  reader: RowReader,
  tests: RowTest[],
  onProgress: (fraction: number) => void,
): Promise<Outcome> {
  const keys = tests.map(
    (test) => reader.signature(test.properties) + JSON.stringify(test.settings),
  );
  const results = keys.map((key) => outcomes.get(key));
  for (const [at, test] of tests.entries()) {
    const outcome = results[at] ?? (await runOnCandidates(reader, test, () => onProgress(0)));
    if (outcome) outcomes.set(keys[at]!, (results[at] = outcome));
  }
  const runs = new Map<number, TestRun>();
  for (const [at, test] of tests.entries()) if (!results[at]) runs.set(at, await test.start());

  if (runs.size > 0) {
    const diagnostics: Diagnostic[] = [];
    const properties = [...runs.keys()].flatMap((at) => tests[at]!.properties);
    const onDiagnostic = (diagnostic: Diagnostic): void => void diagnostics.push(diagnostic);
    for await (const batch of reader.read({ properties, onProgress, onDiagnostic })) {
      for (const run of runs.values()) run.add(batch);
    }
    for (const [at, run] of runs) {
      results[at] = { findings: await run.finish(), diagnostics };
      outcomes.set(keys[at]!, results[at]);
      runs.delete(at);
    }
  }
  const diagnostics = results.flatMap((result) => result!.diagnostics);
  return {
    findings: results.flatMap((result) => result!.findings),
    diagnostics: [...new Map(diagnostics.map((one) => [one.message, one])).values()],
  };
}

/** Lets a server find the few rows that the test has to see. Nothing where there is none that can. */
async function runOnCandidates(
  reader: RowReader,
  test: RowTest,
  onProgress: () => void,
): Promise<Outcome | undefined> {
  const { properties, rules, target, condition } = test;
  const where = await reader.layer.store.server?.candidateRows({
    reader,
    properties,
    rule: rules?.[0],
    target,
    condition,
  });
  if (where === undefined) return undefined;
  if (where === 'none') return { findings: [], diagnostics: [] };
  const run = await test.start();
  for await (const batch of reader.read({ properties, where, onProgress })) run.add(batch);
  return { findings: await run.finish(), diagnostics: [] };
}
