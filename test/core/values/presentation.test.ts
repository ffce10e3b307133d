import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findType } from '../../../src-core/model/resolve';
import { parseBbcode } from '../../../src-core/values/format/bbcode';
import { calloutOf, displayText, featureName } from '../../../src-core/values/format/present';
import { formatProblem, formatString } from '../../../src-core/values/format/string-format';
import { fillTemplate } from '../../../src-core/values/format/template';
import { richProject } from '../../support/rich-project';

it.each([
  ['{0:0,0}', 5, '05'],
  ['{0:#,#}', 1234.5, '1,235'],
  ['{0:#,#}', 0, '0'],
  ['{0:#.##}', 0.5, '0.5'],
  ['{0:N2}', 1234.5, '1,234.50'],
  ['{0:0.#}%', 12.34, '12.3%'],
  ['{0:0.0%}', 0.256, '25.6%'],
  ['{0:P1}', 0.256, '25.6 %'],
  ['{0:D4}', 42, '0042'],
  ['{0:0.0;(0.0);nil}', -3.14, '(3.1)'],
  ['{0:0.0;(0.0);nil}', 0.01, 'nil'],
  ['{0:N2}', 'abc', 'abc'],
  ['{0:yyyy-MM-dd HH:mm}', '2016-05-02T09:05:00', '2016-05-02 09:05'],
  ['{0:ddd d MMM yy, h:mm tt zzz}', '2016-05-02T23:05:00-08:00', 'Mon 2 May 16, 11:05 PM -08:00'],
  ['{0:t}', '07:30:00', '07:30'],
  ['DD MM YYYY, H:mm', 5, 'DD MM YYYY, H:mm'],
  ['{0:N0}', '2305843009223239036', '2,305,843,009,223,239,036'],
  ['{0:F1}', '12345678901234567890.25', '12345678901234567890.3'],
  ['{0:F1}', '1,25', '1.3'],
  ['{0:F0}', -2.5, '-3'],
  ['{0:F1}', -0.04, '0.0'],
  ['{0:E2}', 9999, '1.00E+004'],
  ['{0:X4}', 255, '00FF'],
  ['{0:G3}', 0.012345, '0.0123'],
  ['{0:#,0,} k', 1234567, '1,235 k'],
  ['{0:000-00}', 1234, '012-34'],
  ['{{{0,4}|{0,-3}}}', 7, '{   7|7  }'],
  ['{0}', '01569', '01569'],
  ['{0:N1} m', null, ''],
])('formats %s with %s', (format, value, expected) => {
  expect(formatString(format, value)).toBe(expected);
});

it.each(['en', 'nl', 'de-CH'])('rounds and groups as Intl does in %s', (locale) => {
  fc.assert(
    fc.property(
      fc.bigInt(0n, 10n ** 25n),
      fc.integer({ min: 0, max: 28 }),
      fc.nat(6),
      (whole, shift, places) => {
        const value = `${whole}e-${shift}`;
        const intl = new Intl.NumberFormat(locale, {
          minimumFractionDigits: places,
          maximumFractionDigits: places,
        });
        expect(formatString(`{0:N${places}}`, value, { locale })).toBe(intl.format(value));
      },
    ),
    { seed: 6, numRuns: 300 },
  );
});

it('says what is wrong with a format', () => {
  expect(formatProblem('{{{0:N1}}} m')).toBeUndefined();
  expect(formatProblem('{1}')).toContain('brace');
  expect(formatProblem('N1')).toContain('never shows');
});

it('fills templates with raw values and own keys only', () => {
  expect(fillTemplate('{street} {nr}{constructor} {{x}}', { street: '$& Lane', nr: 0 })).toBe(
    '$& Lane 0 {x}',
  );
});

it('builds a translated call-out in sections', () => {
  const row = {
    name: 'East',
    berth_use: 'cargo',
    built: '1998-03-01',
    length: 1234.56,
    photos: ['a', 'b'],
  };
  const { name, sections } = calloutOf(findType(richProject, 'berth'), row, 'nl-BE');
  const filled = ({ title, entries }) => [
    title,
    ...entries.filter(({ text }) => text).map((entry) => `${entry.title}: ${entry.text}`),
  ];
  expect(name).toBe('East (cargo)');
  expect(sections.map(filled)).toEqual([
    [undefined, 'berth_use: Vracht', 'length: 1.234,6 m', 'name: East', 'photos: a, b'],
    ['Historie', 'Gebouwd: 1 maart 1998'],
  ]);
  expect(featureName(findType(richProject, 'berth'), { asset_id: 7 }, 'not a locale')).toBe(
    'Berth 7',
  );
});

it.each([
  [{ type: 'int64', display: 'duration' }, 93_784_000, '1 d 2 h 3 min 4 s'],
  [{ type: 'int64', display: 'date' }, 86_400_000, '1970-01-02 00:00'],
  [{ type: 'boolean' }, false, 'No'],
  [{ type: 'int32' }, 1998, '1998'],
  [{ type: 'float64', unit: 'm2', stringFormat: '{0:N1} m²' }, 2, '2.0 m²'],
  [{ type: 'binary' }, 'AAA=', '2 bytes'],
])('shows %j', (property, value, expected) => {
  expect(displayText(property, value)).toBe(expected);
});

it.each([
  ['[B]a[i]b[/b]c[x]', [{ tag: 'b', children: ['a', { tag: 'i', children: ['b'] }] }, 'c[x]']],
  [
    '[url=https://example.org]a[/url]',
    [{ tag: 'url', argument: 'https://example.org/', children: ['a'] }],
  ],
  [
    '[url= JavaScript:go()]a[/url][img]file:///a.png[/img][color=red;top:0]c[/color]',
    ['a', 'file:///a.png', 'c'],
  ],
  ['[code][b]<p>[/code]', [{ tag: 'code', children: ['[b]<p>'] }]],
  [
    '[list]\n[*]a[*]b[/list]',
    [
      {
        tag: 'list',
        children: [
          { tag: 'item', children: ['a'] },
          { tag: 'item', children: ['b'] },
        ],
      },
    ],
  ],
])('parses %j', (text, expected) => {
  expect(parseBbcode(text)).toEqual(expected);
});
