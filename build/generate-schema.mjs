// Derives the project file's JSON Schema from its TypeScript description, and compiles the Ajv
// validator ahead of time, because the window's CSP forbids compiling it there.
import { mkdirSync, writeFileSync } from 'node:fs';
import Ajv from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { createGenerator } from 'ts-json-schema-generator';
import { inRoot } from './lib/run.mjs';

const model = inRoot('src-core/model/');

const schema = createGenerator({
  path: `${model}project.ts`,
  type: 'Project',
  sortProps: false,
  skipTypeCheck: true,
}).createSchema('Project');

const ajv = new Ajv({
  allErrors: true,
  allowUnionTypes: true,
  inlineRefs: false,
  unicode: false,
  logger: false,
  formats: { color: /^#([0-9a-f]{3}|[0-9a-f]{6})$/i },
  code: { source: true, esm: true },
});

mkdirSync(`${model}generated`, { recursive: true });
mkdirSync(inRoot('dist'), { recursive: true });
// The second copy ships in the package, for editors.
for (const folder of [`${model}generated`, inRoot('dist')]) {
  writeFileSync(`${folder}/project.schema.json`, JSON.stringify(schema, null, 2));
}
writeFileSync(`${model}generated/validate.js`, standalone.default(ajv, ajv.compile(schema)));
writeFileSync(
  `${model}generated/validate.d.ts`,
  `import type { ValidateFunction } from 'ajv';\nexport declare const validate: ValidateFunction;\n`,
);
