import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatAddress, parseAddress } from '../../../src-core/model/address';

test('a formatted address never holds the password, wherever it was written', () => {
  const address = parseAddress('postgresql://ann:p@ss:w0rd@[::1]:5433/city?password=x&schema=gis');
  expect(address).toMatchObject({
    user: 'ann',
    password: 'p@ss:w0rd',
    host: '[::1]',
    port: '5433',
  });
  expect(formatAddress(address)).toBe('postgresql://ann@[::1]:5433/city?schema=gis');
});

test('any user, database and schema survive being written in an address', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 });
  fc.assert(
    fc.property(text, text, text, (user, path, schema) => {
      const address = {
        scheme: 'mysql',
        user,
        password: '',
        host: 'db',
        port: '',
        path,
        options: { schema },
      };
      expect(parseAddress(formatAddress(address))).toEqual(address);
    }),
    { seed: 3, numRuns: 200 },
  );
});
