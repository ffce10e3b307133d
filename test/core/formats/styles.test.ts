import { readFileSync, writeFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { validateStyleMin } from '@maplibre/maplibre-gl-style-spec';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { planSld } from '../../../src-core/formats/sld/target';
import { InputError } from '../../../src-core/util/input-error';
import { matches, parseFilter } from '../../../src-core/values/cql';
import { isInScale } from '../../../src-core/style/scale';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { readText } from '../../support/designs';
import { planFor } from '../../support/export-models';
import { filled, filters, PROPERTIES, randomStyles, ROWS, styled } from '../../support/styles';

const TYPES = new Map(PROPERTIES.map(({ name, type = 'text' }) => [name, type]));
const OWN_NAMES = { settings: { namesOf: 'design', sld: '1.1' } };

/** Files that QGIS 3.22 saved. */
const fromQgis = (name: string) =>
  readFileSync(new URL(`../../fixtures/qgis/${name}.qml`, import.meta.url), 'utf8');
const styleIn = async (text: string) => (await readText(text)).project.featureTypes[0].style;
const sldOf = (content: string) =>
  `<StyledLayerDescriptor><NamedLayer><Name>a</Name><UserStyle><FeatureTypeStyle>\n${content}</FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>`;

/** The colours that a row gets, as the definition of the rules says. */
function coloursOf({ rules = [], ruleEvaluation }, row, scale) {
  const shown = rules.filter((rule) => isInScale(rule, scale));
  const passed = shown.filter(
    (rule) => !rule.else && matches(parseFilter(rule.filter ?? ''), row, TYPES),
  );
  const drawn = passed.length > 0 ? passed : shown.filter((rule) => rule.else);
  return drawn
    .slice(0, ruleEvaluation === 'first' ? 1 : undefined)
    .map((rule) => rule.symbolizers[0].color);
}

describe.each(['sld', 'qml'])('%s', (format) => {
  it('picks the same features after export and import, without first-match', async () => {
    const limits = fc.record(
      { filter: filters(), minScale: fc.constant(1000), maxScale: fc.constant(5000) },
      { requiredKeys: ['filter'] },
    );
    for (const some of fc.sample(fc.array(limits, { minLength: 3, maxLength: 3 }), {
      seed: 3,
      numRuns: 25,
    })) {
      const rules = [
        ...some.map((rule, at) => filled(`#00000${at}`, rule)),
        filled('#ffffff', { else: true }),
      ];
      const style = { rules, ruleEvaluation: 'first' };
      const read = await styleIn(planFor(format, styled(style), OWN_NAMES).write());
      for (const scale of [10, 2000, 9000]) {
        const colours = (of) => ROWS.slice(0, 20).map((row) => coloursOf(of, row, scale));
        expect(colours({ rules: read.rules }), JSON.stringify(some)).toEqual(colours(style));
      }
    }
  });

  it('keeps markers and labels', async () => {
    const symbolizers = [
      {
        kind: 'marker',
        shape: 'star',
        color: '#102030',
        opacity: 0.4,
        size: 9,
        outlineColor: '#ffffff',
        outlineWidth: 2,
        rotationProperty: 'Height',
        offsetX: 2,
        offsetY: 3,
      },
      { kind: 'icon', image: 'my pin.png', size: 20, rotation: 45 },
      {
        kind: 'label',
        text: " {TYPE} {{'<]]>\n{floors}",
        font: 'Arial',
        size: 14,
        bold: true,
        color: '#112233',
        outlineColor: '#eeeeee',
        outlineWidth: 1.5,
        anchorX: 0,
        anchorY: 1,
        offsetY: -4,
      },
    ];
    const plan = planFor(format, styled({ rules: [{ symbolizers }] }, 'Point'), OWN_NAMES);
    const { rules, passes = [] } = await styleIn(plan.write());
    expect([...rules, ...(passes[0]?.rules ?? [])].flatMap((rule) => rule.symbolizers)).toEqual(
      symbolizers,
    );
    expect(plan.attachments()).toEqual([{ name: 'my pin.png', content: { copyOf: 'my pin.png' } }]);
  });

  it('draws casings below all lines', async () => {
    const street = (filter, size) => ({
      filter,
      symbolizers: [{ kind: 'line', size, outlineColor: '#333333', outlineWidth: 1 }],
    });
    const project = styled(
      { rules: [street('floors = 1', 2), street('floors = 2', 6)] },
      'LineString',
    );
    const { rules, passes } = await styleIn(planFor(format, project).write());
    const widths = (some) => some.map(({ symbolizers }) => symbolizers[0].size);
    expect([widths(rules), widths(passes[0].rules)]).toEqual([
      [4, 8],
      [2, 6],
    ]);
  });

  it('reads or clearly refuses a damaged file', async () => {
    const texts = format === 'qml' ? ['categorised', 'graduated', 'rules'].map(fromQgis) : [];
    texts.push(...randomStyles(5).map((project) => planFor(format, project).write()));
    const junk = fc.constantFrom('', '-1', '1e999', 'NaN', '__proto__', '{', '(((', '"');
    const outcomes = new Set();
    for (const [text, place, word] of fc.sample(
      fc.tuple(fc.constantFrom(...texts), fc.nat(), junk),
      { seed: 4, numRuns: 200 },
    )) {
      const spots = [
        ...text.matchAll(/(?<==")[^"]+|(?<=>)[^<\s][^<]*|<[^<>]+\/>|<([\w:]+)>[^<]*<\/\1>/g),
      ];
      const { index, 0: old } = spots[place % spots.length];
      const outcome = await readText(
        text.slice(0, index) + word + text.slice(index + old.length),
        `a.${format}`,
      ).then(
        () => 'read',
        (error) =>
          error instanceof InputError && error.message.startsWith(`a.${format}`)
            ? 'refused'
            : error,
      );
      outcomes.add(outcome);
    }
    expect(outcomes).toEqual(new Set(['read', 'refused']));
  });
});

describe('an SLD', () => {
  it('uses the published column name, or the name in the design when asked', () => {
    const project = styled({
      rules: [filled('#ff0000', { filter: "TYPE = 'office'" })],
      sortBy: [{ property: 'Height' }],
    });
    expect(planFor('postgis', project).write()).toMatch(/^\s*"?type"? /m);
    const text = planFor('sld', project).write();
    expect(text).toContain('<ogc:PropertyName>type</ogc:PropertyName>');
    expect(text).toContain('"sortBy">height<');
    expect(planSld(project, 'Building', planFor('postgis', project).names, '1.0').write()).toBe(
      text,
    );
    expect(planFor('sld', project, OWN_NAMES).write()).toContain('>TYPE<');
    expect(
      planFor('sld', { ...project, exports: { postgis: { keepNames: true } } }).write(),
    ).toContain('>TYPE<');
  });

  it("keeps GeoServer's options, transformations and ramps", async () => {
    const stops = [
      { value: 0, color: '#000000' },
      { value: 2.5, color: '#ff0000' },
    ];
    const style = {
      name: 'heat',
      ruleEvaluation: 'first',
      sortBy: [{ property: 'floors', descending: true }, { property: 'TYPE' }],
      semanticTypes: ['generic:point'],
      transformation:
        '<ogc:Function xmlns:ogc="http://www.opengis.net/ogc" name="vec:PointStacker"><ogc:Function name="parameter"><ogc:Literal>data</ogc:Literal></ogc:Function></ogc:Function>',
      vendorOptions: { composite: 'multiply, 0.5', 'vt-attributes': 'TYPE,floors' },
      rules: [
        {
          symbolizers: [
            {
              kind: 'fill',
              colorRamp: { property: 'Height', stops },
              vendorOptions: { inclusion: 'mapOnly' },
            },
          ],
        },
      ],
    };
    for (const sld of ['1.0', '1.1'])
      expect(
        await styleIn(
          planFor('sld', styled(style), { settings: { sld, namesOf: 'design' } }).write(),
        ),
      ).toEqual(style);
    const losses = planFor('qml', styled(style))
      .diagnostics.map(({ message }) => message)
      .join();
    for (const lost of ['composite', 'transformation', 'semantic']) expect(losses).toContain(lost);
  });

  it('leaves first-match classes that cannot overlap as they are', async () => {
    const rules = ['Height < 2', 'Height >= 2 AND Height < 5', 'Height >= 5'].map((filter) =>
      filled('#000000', { filter }),
    );
    expect(
      (await styleIn(planFor('sld', styled({ rules, ruleEvaluation: 'first' }), OWN_NAMES).write()))
        .rules,
    ).toEqual(rules);
  });

  it('has an ElseFilter only where no feature is drawn twice, and reads back either way', async () => {
    for (const [filter, hasElse] of [
      ['floors = 2', true],
      ['Height > 1', false],
    ]) {
      const rules = [
        filled('#000001', { filter: 'floors = 1' }),
        filled('#000002', { filter }),
        filled('#000003', { else: true }),
      ];
      const text = planFor('sld', styled({ rules }), OWN_NAMES).write();
      expect(text.includes('ElseFilter')).toBe(hasElse);
      expect((await styleIn(text)).rules).toEqual(rules);
    }
  });

  it('gives its properties the types that their use suggests', async () => {
    const filter =
      "zip = '01569' AND n IN (1, 2) AND big = 9007199254740993 AND h > 10 AND d < 2024-01-01 AND b = TRUE";
    const { project } = await readText(
      planFor('sld', styled({ rules: [filled('#000000', { filter })] })).write(),
    );
    expect(project.featureTypes[0].properties.map(({ type }) => type)).toEqual([
      'text',
      'int32',
      'int64',
      'float64',
      'date',
      'boolean',
      'geometry',
    ]);
  });

  it('has what cannot be represented listed by line', async () => {
    const { losses, project } = await readText(
      sldOf(`<Rule><Filter><BBOX/></Filter></Rule>
        <Rule><Filter><PropertyIsLike wildCard="*" singleChar="." escape="!"><PropertyName>a</PropertyName><Literal>5%!**.</Literal></PropertyIsLike></Filter>
        <PolygonSymbolizer uom="http://www.opengeospatial.org/se/units/metre"><Fill><GraphicFill/></Fill>
        <Stroke><CssParameter name="stroke"><PropertyName>c</PropertyName></CssParameter></Stroke></PolygonSymbolizer></Rule>`),
      'a.sld',
    );
    expect(project.featureTypes[0].style.rules).toMatchObject([{ filter: "a LIKE '5\\%*%_'" }]);
    expect(losses).toEqual([
      'a.sld, line 2: The rule is left out, because its filter uses BBOX.',
      'a.sld, line 4: GraphicFill is left out.',
      'a.sld, line 5: The stroke is worked out with PropertyName; the default is used in its place.',
      'a.sld, line 4: Sizes in the unit metre are read as pixels.',
    ]);
  });
});

describe('a style that QGIS saved', () => {
  it('has its categories', async () => {
    expect((await styleIn(fromQgis('categorised'))).rules).toMatchObject([
      {
        title: 'Office',
        filter: "USE = 'office'",
        symbolizers: [{ color: '#ff0000', outlineColor: '#333333', outlineWidth: 0.93 }],
      },
      { title: 'Café', filter: "USE IN ('shop', 'baker''s')" },
      { else: true, symbolizers: [{ color: '#cccccc' }] },
    ]);
  });

  it('has its classes and labels', async () => {
    expect(await styleIn(fromQgis('graduated'))).toMatchObject({
      classification: { kind: 'classes', property: 'height' },
      rules: [
        { filter: 'height >= 0 AND height <= 10', symbolizers: [{ shape: 'square', size: 7.14 }] },
        { filter: 'height > 10 AND height <= 25.5', symbolizers: [{ color: '#800026' }] },
      ],
      passes: [
        { rules: [{ symbolizers: [{ text: '{name}', size: 11.34, outlineColor: '#ffffff' }] }] },
      ],
    });
  });

  it('has its nested rules', async () => {
    const zoned = 'zone <> 3 AND zone IS NOT NULL';
    expect(await styleIn(fromQgis('rules'))).toMatchObject({
      sortBy: [{ property: 'height', descending: true }],
      rules: [
        {
          filter: `${zoned} AND strToLowerCase(USE) LIKE 'main%'`,
          maxScale: 50000,
          symbolizers: [{ dashes: [14.28, 7.14] }],
        },
        { filter: `${zoned} AND strToLowerCase(USE) NOT LIKE 'main%'`, maxScale: 50000 },
        { title: 'Rest', filter: `NOT (${zoned})`, maxScale: 50000 },
        { title: 'Rest', minScale: 50000 },
      ],
      passes: [
        {
          rules: [
            {
              filter: 'height > 2',
              maxScale: 10000,
              symbolizers: [{ text: '{name} ({zone})', placement: 'line' }],
            },
          ],
        },
      ],
    });
  });

  it('has its losses listed', async () => {
    const { project, losses } = await readText(fromQgis('single'));
    expect(project.featureTypes[0].style.rules[0].symbolizers).toMatchObject([
      { color: '#123456', opacity: 0.5 },
      { kind: 'marker' },
    ]);
    expect(losses).toEqual([
      expect.stringMatching(/line \d+: The data-defined fillColor is left out/),
      expect.stringMatching(/line \d+: The symbol layer LinePatternFill is left out/),
    ]);
  });
});

it.each(['sld', 'qml', 'maplibre'])(
  '%s takes many categories, and refuses as many overlapping rules',
  (format) => {
    const errors = (operator: string) => {
      const rules = Array.from({ length: 301 }, (_, at) =>
        filled('#000000', { filter: `floors ${operator} ${at}` }),
      );
      const { diagnostics } = planFor(format, styled({ rules, ruleEvaluation: 'first' }));
      return diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code);
    };
    expect([errors('='), errors('<')]).toEqual([[], ['too-many-rules']]);
  },
);

describe('a MapLibre style', () => {
  it('passes the validator', () => {
    const styles = randomStyles(60).map((project) =>
      JSON.parse(planFor('maplibre', project).write()),
    );
    expect(styles.flatMap((style) => validateStyleMin(style))).toEqual([]);
    expect(new Set(styles.flatMap(({ layers }) => layers.map(({ type }) => type)))).toEqual(
      new Set(['fill', 'line', 'circle', 'symbol']),
    );
  });

  it('comes with a sprite of its markers and pictures', async () => {
    const baseDir = await mkdtemp(join(tmpdir(), 'ftstudio-sprite-'));
    onTestFinished(() => rm(baseDir, { recursive: true }));
    const red = new PNG({ width: 8, height: 4 });
    red.data.fill(Buffer.from([255, 0, 0, 255]));
    writeFileSync(join(baseDir, 'office.png'), PNG.sync.write(red));
    writeFileSync(
      join(baseDir, 'a.svg'),
      '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M0 0H9V9H0z" fill="#00f"/></svg>',
    );
    const symbolizers = [
      { kind: 'marker', shape: 'star' },
      { kind: 'icon', image: '{TYPE}.png' },
      { kind: 'icon', image: 'a.svg' },
    ];
    const path = join(baseDir, 'map.json');
    const project = styled({ rules: [{ symbolizers }] }, 'Point');
    const { diagnostics } = await exportFiles(
      { project, baseDir, path, format: 'maplibre', protect: [] },
      { progress() {} },
    );
    expect(diagnostics.filter(({ severity }) => severity === 'warning')).toMatchObject([
      { message: expect.stringContaining('lacks shop.png') },
    ]);

    const { sprite, layers } = JSON.parse(readFileSync(path, 'utf8'));
    const index = JSON.parse(readFileSync(join(baseDir, `${sprite}@2x.json`), 'utf8'));
    const sheet = PNG.sync.read(readFileSync(join(baseDir, `${sprite}.png`)));
    const middleOf = ({ x, y, width, height }) => {
      const at = 4 * ((y + height / 2) * sheet.width + x + width / 2);
      return [width / height, ...sheet.data.subarray(at, at + 4)];
    };
    expect(middleOf(index['icon:office.png'])).toEqual([2, 255, 0, 0, 255]);
    expect(middleOf(index['icon:a.svg'])).toEqual([1, 0, 0, 255, 255]);
    expect(index[layers[0].layout['icon-image']].sdf).toBe(true);
  });
});
