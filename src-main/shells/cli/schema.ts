import type { Command } from 'commander';
import { projectSchema } from '../../../src-core/model/file/schema';

export function addSchemaCommand(program: Command): void {
  program
    .command('schema')
    .description('print the JSON Schema of the project file, for editors and validators')
    .action(() => void process.stdout.write(`${JSON.stringify(projectSchema, null, 2)}\n`));
}
