// No edit changes nothing, and an edit changes that aspect alone. For a long run, set
// SCHEMA_SEEDS to the first seed and the number of them, such as 1,200.
import { describe, expect, test } from 'vitest';
import { handMadeServers } from '../../support/hand-made';
import { generate } from '../../support/schema-generator';

const [first = 1, count = 2] = process.env.SCHEMA_SEEDS?.split(',').map(Number) ?? [];
const { schema } = handMadeServers();

/** An index or a check that is made again comes last. */
const linesOf = (dump: string) => dump.replace(/,$/gm, '').split('\n').sort().join('\n');

describe.each(['postgis', 'mariadb'] as const)('%s', (kind) => {
  test.each(Array.from({ length: count }, (_, at) => first + at))('schema %i', async (seed) => {
    const { before, after, edit, what } = generate(kind, seed);
    const database = schema(kind, before);
    const original = database.dump();
    const project = await database.imported();
    await database.expectSettled(project);
    // Half of the edits meet a table that has our record.
    if (seed % 2 === 0) {
      expect(await database.send(project)).not.toMatch(/^error/m);
      expect(database.dump()).toBe(original);
    }

    const edited = structuredClone(project);
    edit(edited);
    const said = await database.send(edited);
    // A trigger that uses a column may not work with values of another kind.
    const isRefused = /needs your consent\.( Drops the trigger touch [^]*? is [^]*?\.)+$/.test(
      said,
    );
    if (isRefused) return expect(database.dump()).toBe(original);
    expect(said, what).not.toMatch(/^error/m);
    expect(linesOf(database.dump()), `${what}\n${said}`).toBe(linesOf(schema(kind, after).dump()));
    await database.expectSettled(edited);
    await database.expectSettled(await database.imported());
  });
});
