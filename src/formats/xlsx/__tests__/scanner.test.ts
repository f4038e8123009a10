import fc from 'fast-check';
import { referenceRead } from './reference-reader';
import { partsOf, QUIET, read, tableOf, zipOf } from './workbooks';

const RUNS = Number(process.env.LIQUER_FUZZ_RUNS ?? 1);
const SEED = Number(process.env.LIQUER_FUZZ_SEED ?? 1);

const PIECES = [
  ...['a', 'é', 'e\u0301', '😀', ' ', '\n', '\r\n', '_', 'a long word of over sixteen bytes', '>'],
  ...['&amp;', '&lt;', '&quot;', '&#233;', '&#x4e2d;', '_x000D_', '_x005F_x0041_', '_xD83D__xDE00_']
];
const words = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map(list => list.join(''));
const spelt = fc.constantFrom('7', ' 12 ', '1.10', '2.5', '007', 'NA', '2024-02-29', 'true', '');
const runs = text =>
  fc.oneof(
    text.map(one => `<t xml:space="preserve">${one}</t>`),
    text.map(one => `<r><rPr><b/></rPr><t>${one}</t></r><rPh sb="0" eb="1"><t>ア</t></rPh>`),
    fc.tuple(text, spelt).map(([a, b]) => `<r><t>${a}</t></r><r><t>${b}</t></r>`)
  );
const texts = text =>
  fc.oneof(
    runs(text).map(shared => ({ shared })),
    runs(text).map(xml => ({ attributes: ' t="inlineStr"', xml: `<is>${xml}</is>` })),
    spelt.map(one => ({ attributes: ' t="str"', xml: `<f>A1&amp;"x"</f><v>${one}</v>` }))
  );
const numbers = (values, ...styles) =>
  fc
    .tuple(values, fc.constantFrom(...styles))
    .map(([value, style]) => ({ attributes: ` s="${style}"`, xml: `<v>${value}</v>` }));
const floats = fc
  .tuple(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: -1e6, max: 1e6 }))
  .chain(([any, whole]) =>
    fc.constantFrom(any, (whole / 100).toPrecision(17), (whole / 7).toExponential().toUpperCase())
  );
const seconds = most => fc.integer({ min: 0, max: most }).map(count => count / 86400);
const KINDS = [
  texts(words),
  texts(spelt),
  numbers(fc.oneof(fc.maxSafeInteger(), fc.constantFrom('1.0', '-0', '1E3')), 0, 6),
  numbers(floats, 0, 8),
  numbers(fc.oneof(fc.nat(70), fc.nat(3e6)), 1, 7),
  numbers(
    fc.integer({ min: -1e8, max: 2e9 }).map(count => count / 30011),
    2
  ),
  numbers(seconds(86399), 3),
  numbers(seconds(1e6), 4),
  numbers(fc.integer({ min: -5, max: 200000 }), 5),
  fc.constantFrom(0, 1).map(bit => ({ attributes: " t='b'", xml: `<v>${bit}</v>` })),
  fc.constantFrom('#N/A', '#DIV/0!').map(code => ({ attributes: ' t="e"', xml: `<v>${code}</v>` }))
];
const BLANK = { attributes: ' s="1"' };

/** A column mostly holds one kind of cell, and perhaps a second. */
const column = fc
  .array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 2 })
  .chain(kinds =>
    fc.array(fc.oneof(...kinds, ...kinds, fc.constantFrom(BLANK, undefined)), { maxLength: 9 })
  );

const sheet = fc.record({
  columns: fc.array(column, { minLength: 1, maxLength: 4 }),
  hasPlaces: fc.boolean(),
  gap: fc.constantFrom('', '\n  '),
  prefix: fc.constantFrom('', 'x:'),
  is1904: fc.boolean(),
  /** Where the data starts. Past row 200, only the scanner sees its kinds. */
  top: fc.constantFrom(2, 198),
  merge: fc.option(fc.tuple(fc.nat(4), fc.nat(4)))
});

function workbookOf({ columns, hasPlaces, gap, prefix, is1904, top, merge }) {
  const strings = [];
  const rowXml = (cells, number) => {
    const xml = cells.map((given, index) => {
      if (!given && hasPlaces) return '';
      const { shared, attributes = ' t="s"', xml } = given ?? BLANK;
      const inner = shared ? `<v>${strings.push(`<si>${shared}</si>`) - 1}</v>` : xml;
      const place = hasPlaces ? ` r="${'ABCD'[index]}${number}"` : '';
      return `${gap}<c${place}${attributes}${inner ? `>${inner}</c>` : '/>'}`;
    });
    return `${gap}<row${hasPlaces || number === top ? ` r="${number}"` : ''}>${xml.join('')}</row>`;
  };
  const header = columns.map((_, index) => ({ shared: `<t>c${index}</t>` }));
  const rows = Array.from({ length: 9 }, (_, row) => columns.map(cells => cells[row]));
  const xml = rowXml(header, 1) + rows.map((cells, row) => rowXml(cells, top + row)).join('');
  const range = merge && `A${top + merge[0]}:A${top + merge[0] + merge[1]}`;
  const after = range ? `<mergeCells count="1"><mergeCell ref="${range}"/></mergeCells>` : '';
  return zipOf(partsOf(xml, { strings: strings.join(gap), after, is1904, prefix }));
}

const sizes = fc.record({
  piece: fc.integer({ min: 1, max: 300 }),
  block: fc.integer({ min: 1, max: 200 })
});

test(
  'any sheet reads as SheetJS reads it, wherever pieces and blocks end',
  async () => {
    const options = fc.constantFrom({}, {}, { tidy: false }, { text: ['*'] }, { missing: ['7'] });
    await fc.assert(
      fc.asyncProperty(sheet, options, sizes, async (drawn, given, edges) => {
        const [bytes, stated] = [workbookOf(drawn), { header: 1, ...given }];
        expect(await read(bytes, stated, QUIET, edges)).toEqual(
          await tableOf(await referenceRead(bytes, stated, QUIET))
        );
      }),
      { seed: SEED, numRuns: 27 * RUNS, endOnFailure: true }
    );
  },
  120_000 * RUNS
);

test(
  'damaged XML gives one table or one error, wherever pieces end',
  async () => {
    const scraps = [
      ...'<row> </row> <c> </c> <v> </v> <is> <t> </t> </is> <c/> < > " \' & &# _x 1 -1e999'.split(
        ' '
      ),
      ...[
        '<c t="s">',
        '<c t="d">',
        '<c t="inlineStr">',
        '<c s="5">',
        '<c r="B2">',
        '<c r="ZZZZ0">'
      ],
      ...['<!--', '-->', '<![CDATA[', ']]>', '<?', '?>', '<c><v>5</v></c>', '</sheetData>']
    ];
    const outcome = (bytes, edges) =>
      read(bytes, {}, QUIET, edges).catch(error => {
        if (error.name !== 'LiquerError') throw error;
        return error.message;
      });
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(...scraps), { maxLength: 25 }),
        sizes,
        async (list, edges) => {
          const xml = `<row><c><v>1</v></c></row><row>${list.join('')}</row>`;
          const bytes = zipOf(partsOf(xml, { strings: '<si><t>a</t></si><si><t>b</t></si>' }));
          expect(await outcome(bytes, edges)).toEqual(await outcome(bytes, undefined));
        }
      ),
      { seed: SEED, numRuns: 20 * RUNS, endOnFailure: true }
    );
  },
  120_000 * RUNS
);
