import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder, useStudios } from '../../support/window';
import { element, schemaOf, sequence } from '../../support/xsd-constructs';

const start = useStudios();

test('the files that a schema names by address are fetched by a button, and not before', async () => {
  let requests = 0;
  const server = createServer((_, response) => {
    requests++;
    response.end(
      '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:codes"><simpleType name="Kind"><restriction base="short"/></simpleType></schema>',
    );
  });
  await new Promise<void>((done) => server.listen(0, '127.0.0.1', done));
  onTestFinished(() => void server.close());
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/codes.xsd`;
  const path = join(scratchFolder(), 'trees.xsd');
  const content = sequence(element('kind', 'c:Kind', 'xmlns:c="urn:codes"'));
  writeFileSync(
    path,
    schemaOf(content, `<import namespace="urn:codes" schemaLocation="${address}"/>`),
  );

  const ui = await start({ files: [path] });
  const button = ui.dialog().getByRole('button', { name: 'Fetch the missing files' });
  await button.waitFor();
  expect(requests).toBe(0);
  await button.click();
  await ui.dialog().getByText('1 property type').waitFor();
  expect(requests).toBe(1);
});
