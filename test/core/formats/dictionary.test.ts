import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import Papa from 'papaparse';
import { afterAll, describe, expect, it } from 'vitest';
import { guard, readText, spellText, unguard } from '../../../src-core/formats/dictionary/cells';
import { gridOf } from '../../../src-core/formats/dictionary/entries';
import { readDictionary } from '../../../src-core/formats/dictionary/read';
import { SHEETS } from '../../../src-core/formats/dictionary/sheets';
import { xlsxTarget } from '../../../src-core/formats/dictionary/targets';
import { workbookBytes } from '../../../src-core/formats/dictionary/xlsx';
import { finishDesign } from '../../../src-core/importing/finish';
import { ImportNotes } from '../../../src-core/importing/notes';
import { checkDesign } from '../../../src-core/editing/checks';
import { applyDictionary } from '../../../src-core/formats/dictionary/apply';
import type { Project } from '../../../src-core/model/project';
import { serializeProject } from '../../../src-core/model/file/serialize';
import { importOnto } from '../../../src-main/shells/cli/import-onto';
import { readDesign } from '../../../src-main/sources/designs';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';
import { richProject } from '../../support/rich-project';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-dictionary-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TOWN: Project = JSON.parse(
  readFileSync('examples/lindenbrook/lindenbrook.ftype.json', 'utf8'),
);
const entriesOf = (project: Project) => xlsxTarget.plan(project, { settings: {} }).entries;

let files = 0;
async function readBack(format: string, content: string | Uint8Array) {
  const path = join(folder, `${files++}.${format}`);
  writeFileSync(path, content);
  return (await readDesign({ path }))!;
}

/** The sheets of a project's workbook, to edit as a colleague would. */
function workbookOf(project: Project) {
  const grids = SHEETS.map((one) => ({ name: one.name, rows: gridOf(one, entriesOf(project)) }));
  const rowsOf = (sheet: string) => grids.find(({ name }) => name === sheet)!.rows;
  const find = (sheet: string, ...cells: string[]) =>
    rowsOf(sheet).find((row) => cells.every((cell) => row.includes(cell)))!;
  const read = () => ({ source: {}, format: '', ...readDictionary(grids, 'plan.xlsx') });
  return {
    grids,
    rowsOf,
    find,
    read,
    set(sheet: string, row: string[], cells: Record<string, string>) {
      for (const [heading, text] of Object.entries(cells)) {
        row[rowsOf(sheet)[0]!.indexOf(heading)] = text;
      }
    },
    apply: () => applyDictionary(project, read()),
  };
}

/** The keys in which two designs differ. A workbook cannot tell 5 from "5". */
function differences(a, b, key = ''): string[] {
  if (typeof a !== 'object' || typeof b !== 'object') return String(a) === String(b) ? [] : [key];
  const keys = [...new Set([...Object.keys(a), ...Object.keys(b)])];
  return keys.flatMap((one) => differences(a[one], b[one], one));
}

describe.each(['xlsx', 'csv'])('a dictionary as %s', (format) => {
  const sound = randomProjects(30).map((one) => finishDesign(one, new ImportNotes('a')).project);
  const contentOf = (project: Project) =>
    format === 'csv' ? planFor('csv', project).write() : workbookBytes(entriesOf(project));

  it('comes back with no difference but those that the export named', async () => {
    let named = 0;
    for (const project of [CADASTRE, TOWN, richProject, ...sound]) {
      const design = await readBack(format, contentOf(project));
      const [before, after] = [project, design.project].map((one) =>
        JSON.parse(serializeProject({ ...one, $schema: undefined })),
      );
      const said = planFor(format, project)
        .diagnostics.map(({ message }) => message)
        .join();
      const changed = differences(before, after);
      expect(changed.filter((key) => !said.includes(`"${key}"`))).toEqual([]);
      expect(design.diagnostics).toEqual([]);
      expect(applyDictionary(project, design)).toEqual({ project, changes: [] });
      named += changed.length;
    }
    expect(named).toBeGreaterThan(20);
  }, 60_000);

  it('keeps texts that a spreadsheet would run, round or trim', async () => {
    const texts = ['=1+1', "'=1", '@a', '-5', '007', '9007199254740993', '1E5', 'MAR1', ' a', ''];
    const values = [...texts, '_x0041_', '"a"', '" a"', 'a;=1', 'a\r\nb', 'TRUE'].map((value) => ({
      value,
    }));
    const project = projectOf({ name: 'a.b, "c"', properties: [{ name: '=x', values }] });
    expect((await readBack(format, contentOf(project))).project).toEqual(project);
  });
});

describe('cells', () => {
  const pieces = ['"', "'", '\\', '=', ';', '\n', '\r', '\t', ' ', '-', '0', 'a', '\0', '\ud800'];
  const text = fc.string({ unit: fc.constantFrom(...pieces) });

  it('read back as any text that they were written from, and start no formula', () => {
    const holds = fc.property(text, (original) => {
      const cell = guard(spellText(original));
      expect(cell).not.toMatch(/(?:^|[;\t\r\n])[=+\-@]/);
      expect(readText(unguard(cell.trim()))).toBe(original);
    });
    fc.assert(holds, { seed: 1, numRuns: 2000 });
  });

  it('of a workbook are all text', () => {
    const parts = Object.entries(unzipSync(workbookBytes(entriesOf(CADASTRE))));
    const sheets = parts.filter(([name]) => name.includes('worksheets/'));
    const cells = sheets.flatMap(([, bytes]) => strFromU8(bytes).match(/<c .*?<\/c>/g)!);
    expect(cells.filter((cell) => !/ s="[1-4]" t="s"><v>\d+<\/v><\/c>$/.test(cell))).toEqual([]);
  });

  it('that Excel would cut stop the export', () => {
    const project = projectOf({ name: 'a', description: 'x'.repeat(32_768), properties: [] });
    expect(planFor('xlsx', project).diagnostics).toMatchObject([
      { severity: 'error', path: '/featureTypes/0/description' },
    ]);
  });
});

describe('an edited workbook', () => {
  it('renames, and every mention follows, in the workbook and in the project', () => {
    const book = workbookOf(TOWN);
    book.set('Feature types', book.find('Feature types', 'district'), { Name: 'ward' });
    book.set('Properties', book.find('Properties', 'district', 'code'), { Name: 'ward_code' });
    book.set('Properties', book.find('Properties', 'residents'), { Name: 'people' });
    book.set('Properties', book.find('Properties', 'district', 'area'), { Name: 'hectares' });
    book.set('Properties', book.find('Properties', 'place', 'name'), { Name: 'label' });
    book.set('Property types', book.find('Property types', 'RoadClass'), { Name: 'Road' });

    const { project, changes } = book.apply();
    expect(changes).toHaveLength(6);
    expect(changes).toContain('Renamed district.residents to people.');
    for (const { featureTypes } of [book.read().project, project]) {
      expect(featureTypes[0]).toMatchObject({
        id: 'district',
        name: 'ward',
        primaryKey: ['ward_code'],
      });
      expect(featureTypes[0]!.properties[3]!.expression).toBe(
        'properties.people / properties.hectares',
      );
    }
    const { source } = TOWN.featureTypes[0]!;
    const style = JSON.parse(
      JSON.stringify(TOWN.featureTypes[0]!.style).replace('{name}', '{label}'),
    );
    expect(project.featureTypes[0]).toMatchObject({ source, style, nameTemplate: '{label}' });
    expect(project.featureTypes[0]!.properties[1]).toMatchObject({
      id: 'residents',
      from: 'RESIDENTS',
    });
    expect(checkDesign(project)).toEqual([]);
  });

  it('swaps two names', () => {
    const book = workbookOf(CADASTRE);
    const [section, lot] = ['section', 'lot'].map((name) => book.find('Properties', name));
    book.set('Properties', section!, { Name: 'lot' });
    book.set('Properties', lot!, { Name: 'section' });
    const parcel = book.apply().project.featureTypes[1]!;
    expect(parcel.properties[1]).toEqual({ id: 'section', name: 'lot', length: 2 });
    expect(parcel.indexes![1]!.properties).toEqual(['since', 'section']);
  });

  it('adds, removes, changes and reorders, and takes a copied row as new', () => {
    const book = workbookOf(CADASTRE);
    const rows = book.rowsOf('Properties');
    const copy = [...book.find('Properties', 'ratio')];
    book.set('Properties', copy, { Name: 'rate', Type: 'varchar(8)', Scale: '', Required: 'X' });
    rows.splice(3, 0, copy);
    rows.splice(rows.indexOf(book.find('Properties', 'marker')), 1);
    rows.push(...rows.splice(rows.indexOf(book.find('Properties', 'owner', 'name')), 1));
    book.set('Properties', book.find('Properties', 'deed'), { Max: '9007199254740995' });
    book.rowsOf('Codes').push(['', 'LandUse', '007', 'Spy']);

    const { project, changes } = book.apply();
    expect(changes).toEqual([
      'Removed parcel.marker.',
      'Added parcel.rate.',
      'parcel.deed: max was "9007199254740993", is now "9007199254740995".',
      'Reordered the properties of owner.',
      'LandUse: codes added "007".',
    ]);
    const [added] = project.featureTypes[1]!.properties;
    expect(added).toEqual({ name: 'rate', type: 'text', length: 8, required: true });
    expect(project.featureTypes[2]!.properties.map(({ name }) => name)).toEqual(['home', 'name']);
  });

  it('goes onto a project file, unless that would break the project', async () => {
    const [file, table] = [join(folder, 'town.ftype.json'), join(folder, 'tree.csv')];
    writeFileSync(file, serializeProject(TOWN));
    const text = planFor('csv', TOWN, { typeName: 'district' }).write();
    // Buildings, which this table does not hold, refer to the code of a district.
    writeFileSync(
      table,
      text.replace(/^property,district,,code,.*\r\n/m, '').replace(',code,', ',name,'),
    );
    await expect(importOnto([table], file, {})).rejects.toThrow('would break the project');
    expect(readFileSync(file, 'utf8')).toBe(serializeProject(TOWN));

    writeFileSync(table, text.replace(',residents,', ',people,'));
    await importOnto([table], file, {});
    expect(readFileSync(file, 'utf8')).toContain('properties.people / properties.area');
  });

  it('of one type leaves the others alone', async () => {
    const text = planFor('csv', TOWN, { typeName: 'tree' }).write();
    const design = await readBack('csv', text.replace(',species,', ',kind,'));
    const { project, changes } = applyDictionary(TOWN, design);
    expect(changes).toEqual(['Renamed tree.species to kind.']);
    expect(project.featureTypes).toHaveLength(TOWN.featureTypes.length);
  });

  it.each([
    [{ Length: 'two' }, 'row 5, column J (Length): "two" cannot be read'],
    [{ Length: '0' }, 'row 5, column J (Length): '],
    [{ Type: 'colour' }, 'row 5, column F (Type): "colour" cannot be read. Choose from text'],
    [{ Type: 'int16', Min: 'low' }, 'row 5, column K (Min): '],
    [{ Pattern: '(' }, 'row 5, column O (Pattern): '],
    [{ Name: '' }, 'row 5, column C (Name): it is empty'],
    [{ 'Feature type': 'plot' }, 'row 5, column A (Feature type): there is no feature type "plot"'],
    [{ 'Property type': 'Gone' }, 'row 5, column G (Property type): '],
  ])('with %o names the sheet, row and column', (cells, message) => {
    const book = workbookOf(CADASTRE);
    book.set('Properties', book.find('Properties', 'section'), cells);
    expect(book.read).toThrow(`plan.xlsx, sheet "Properties", ${message}`);
  });

  it('is refused without one of its columns or sheets, which would wipe those settings', () => {
    const book = workbookOf(CADASTRE);
    book.rowsOf('Codes').forEach((row) => row.splice(3, 1));
    book.grids.pop();
    expect(book.read).toThrow(
      /"Codes", row 1: the column "Label" is missing.*\n.*"Project" is missing/,
    );
  });

  it('says that a column of remarks is left out', () => {
    const book = workbookOf(CADASTRE);
    book.rowsOf('Codes').forEach((row, index) => row.unshift(index === 0 ? 'Remarks' : 'ok'));
    expect(book.read().diagnostics).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('column A (Remarks)') },
    ]);
  });

  it('reads a table that Excel saved with semicolons under a title', async () => {
    const text = planFor('csv', CADASTRE).write();
    const saved = Papa.unparse(Papa.parse(text, { delimiter: ',', newline: '\r\n' }).data, {
      delimiter: ';',
    });
    const { project } = await readBack('csv', `Draft;;\r\n\r\n${saved}`);
    expect(project).toEqual((await readBack('csv', text)).project);
  });
});

describe('the page', () => {
  const textOf = (project: Project) =>
    planFor('html', project)
      .write()
      .replace(/<[^>]*>/g, '');

  it('words the rules, relations and code lists', () => {
    for (const words of [
      'At most 4 digits before the point and 2 after.',
      'A list of up to 2 values. From 0 to 9.',
      '1900-01-01 or later. Inherited from registered.',
      'Refers to id of owner.',
      'address.street',
      "baker'sBakery",
    ]) {
      expect(textOf(CADASTRE)).toContain(words);
    }
  });

  it('has the legends of rules and of properties', () => {
    const legendEntries = [{ label: 'Low', color: '#00ff00', interval: { min: 0, max: 5 } }];
    const symbolizers = [{ kind: 'fill' as const, color: 'url(//example.org/a)' }];
    const project = {
      ...projectOf({
        name: 'a',
        properties: [{ name: 'n', legendType: 'risk' }],
        style: { rules: [{ title: 'Tall', filter: 'n > 3', symbolizers }] },
      }),
      legends: { risk: { legendEntries } },
    };
    expect(textOf(project)).toMatch(/Talln &gt; 3.*Low0 to 5/s);
    expect(planFor('html', project).write()).toContain('stroke="#00ff00"');
    expect(planFor('html', project).write()).not.toContain('example.org');
  });

  it("keeps users' text as text, and each link leads to a place on the page", () => {
    const name = '"><script src=x></script>';
    const properties = [{ name, title: name, unit: name, values: [{ value: name, label: name }] }];
    const marked = { ...projectOf({ name, description: name, properties }), name };
    const sound = randomProjects(20).map((one) => finishDesign(one, new ImportNotes('a')).project);
    for (const project of [marked, TOWN, richProject, ...sound]) {
      const page = planFor('html', project).write();
      expect(page).not.toMatch(/<(?:script|a>|img|link)/);
      const links = [...page.matchAll(/<a href="([^"]*)"/g)].map(([, link]) => link!);
      expect(links.filter((link) => !page.includes(` id="${link.slice(1)}"`))).toEqual([]);
    }
  }, 30_000);
});
