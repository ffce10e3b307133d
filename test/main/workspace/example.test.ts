import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { resourcePath } from '../../../src-main/system/resources';

test('the example passes its own check without a remark', () => {
  const example = resourcePath('examples/lindenbrook/lindenbrook.ftype.json');
  const args = [resourcePath('dist/main/cli.cjs'), 'check', example, '--json'];
  const output = execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });
  expect(JSON.parse(output)).toMatchObject({ diagnostics: [], violations: [] });
});
