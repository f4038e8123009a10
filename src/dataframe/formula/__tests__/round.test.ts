import fc from 'fast-check';
import { DataFrame } from '../../..';
import { table } from '../../verbs/__tests__/table';

/** Rounds a float's shortest digits with integers alone. */
function expected(x, digits) {
  const [, whole, fraction = '', exponent] = /(\d)(?:\.(\d+))?e(.*)/.exec(x.toExponential());
  const dropped = fraction.length - Number(exponent) - digits;
  if (dropped <= 0) return x + 0;
  const unit = 10n ** BigInt(dropped);
  const rounded = Number(`${(BigInt(whole + fraction) + unit / 2n) / unit}e${-digits}`);
  return Number.isFinite(rounded) ? Math.sign(x) * rounded + 0 : null;
}

test('round gives what rounding the shown digits gives', async () => {
  const cases = fc
    .tuple(
      fc.oneof(
        fc.bigInt(-999n, 999n),
        fc.bigInt(-(10n ** 13n), 10n ** 13n),
        fc.bigInt(0n, 10n ** 16n)
      ),
      fc.constantFrom('5', '49', '51', '4999999999', '0'),
      fc.oneof(fc.integer({ min: -25, max: 25 }), fc.integer({ min: -280, max: 322 })),
      fc.constantFrom(0, 0, 0, 1, -1, 3, -3, 20, -20)
    )
    .map(([head, tail, d, off]) => ({ x: Number(`${head}.${tail}e${-d}`), d: d + off }));
  const rows = fc.sample(cases, { seed: 1, numRuns: Number(process.env.ROUND_RUNS ?? 5000) });
  const frame = await (await DataFrame.from(rows)).query('derive r = round(x, d)');
  const wrong = (await frame.rows()).filter(({ x, d, r }) => !Object.is(r, expected(x, d)));
  expect(wrong.slice(0, 5)).toEqual([]);
  // A constant number of places has SQL of its own.
  const places = [0, 1, 2, 7, 14];
  const fixed = await frame.query(`derive ${places.map(d => `r${d} = round(x, ${d})`).join()}`);
  const differs = row => places.some(d => !Object.is(row[`r${d}`], expected(row.x, d)));
  expect((await fixed.rows()).filter(differs).slice(0, 5)).toEqual([]);
});

const { rows, frame } = table('x,n\n1.005,25\n-0.285,-15\n-0.001,0\ninf,\n');

test.each([
  ['derive r = round(x, 2)', '1.01|-0.29|0.0|inf'],
  ['derive r = round(x)', '1.0|0.0|0.0|inf'],
  ['derive r = round(x * 1000, -1)', '1000.0|-290.0|0.0|inf'],
  ['derive r = round(x, n)', '1.005|0.0|0.0|""'],
  ['derive r = round(n, -1)', '30|-20|0|""'],
  ['derive r = round(n, -50)', '0|0|0|""'],
  ['derive r = round(round(round(x, 3), 2), 1)', '1.0|-0.3|0.0|inf'],
  ['sql SELECT x::FLOAT AS x FROM input | derive r = round(x, 2)', '1.01|-0.29|0.0|inf'],
  [`${'derive x = round(x, 2) | '.repeat(12)}filter x > 1 | rename x r`, '1.01|inf'],
  ['head 1 | summarize r = round(mean(x), 2)', '1.01'],
  ['head 3 | derive r = text(ceil(x))', '2.0|0.0|0.0']
])('%s', async (steps, values) => expect(await rows(`${steps} | select r`)).toBe(`r|${values}`));

test.each([
  'derive r = x * 0',
  'derive r = ceil(x)',
  'derive r = -n / 2',
  'derive r = x % 0.001',
  'derive r = cummin(x * 0)',
  'summarize r = min(x) * 0',
  'sql SELECT round(x) AS r FROM input'
])('%s gives 0, and not -0', async steps =>
  expect((await (await frame(`filter n = 0 | ${steps}`)).rows())[0].r).toBe(0)
);
