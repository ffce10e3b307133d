import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { resourcePath } from '../../../../src-main/system/resources';

const read = (path: string) => JSON.parse(readFileSync(resourcePath(path), 'utf8'));

it('prints the schema that ships, which takes the example and refuses a misspelt type', () => {
  const args = [resourcePath('dist/main/cli.cjs'), 'schema'];
  const schema = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  expect(schema).toEqual(read('dist/project.schema.json'));

  const validate = new Ajv({ allowUnionTypes: true, validateFormats: false }).compile(schema);
  const example = read('examples/lindenbrook/lindenbrook.ftype.json');
  expect(validate(example)).toBe(true);
  example.featureTypes[0].properties[0].type = 'txet';
  expect(validate(example)).toBe(false);
});
