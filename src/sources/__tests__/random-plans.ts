import fc from 'fast-check';
import { encodeToken } from '../..';

const VALUES = {
  t: ['a', 'B', 'b', 'A', '', ' a', 'é', 'Z', "it's", '😀', '\uffee', 'a_b'],
  i: ['0', '1', '-1', '2', '10', '9007199254740993'],
  f: ['0.5', '-2.25', '0', '1024', 'NaN', 'Infinity'],
  r: ['0.5', '0.125', '3'],
  n: ['1.10', '-0.01', '2.00', '99999.99'],
  b: ['true', 'false'],
  d: ['2020-01-01', '2020-01-31', '2021-06-15'],
  z: ['2020-01-01 23:30:00-05:00', '2020-01-02 00:00:00Z', '2021-06-15 12:00:00.000001Z']
};

/** The table `mixed`: an id, then a column for each of the lists above. */
export const ROWS = fc
  .sample(fc.tuple(...Object.values(VALUES).map(values => fc.option(fc.constantFrom(...values)))), {
    seed: 1,
    numRuns: 120
  })
  .map((values, index) => [(index * 37) % 120, ...values]);

const column = fc.constantFrom(...Object.keys(VALUES));
const pair = column.chain(name =>
  fc
    .constantFrom(
      ...VALUES[name].filter(value => value && value !== 'NaN'),
      ...(/[dz]/.test(name) ? ['2020-01', '2020-01-02'] : [])
    )
    .map(value => `${name}-${encodeToken(value)}`)
);
const step = fc.oneof(
  fc
    .tuple(fc.constantFrom('eq', 'ne', 'lt', 'leq', 'gt', 'geq', 'isin'), pair)
    .map(parts => parts.join('-')),
  fc
    .tuple(fc.constantFrom('missing', 'not_missing', 'distinct'), column)
    .map(parts => parts.join('-')),
  fc.tuple(column, fc.constantFrom('', '-desc')).map(([name, way]) => `sort-${name}${way}`),
  fc.tuple(fc.nat(20), fc.nat(60)).map(([from, more]) => `slice-${from}-${from + more}`)
);
const statistic = fc.oneof(
  fc.tuple(fc.constantFrom('min', 'max', 'count'), column),
  fc.tuple(fc.constantFrom('sum', 'mean', 'median'), fc.constantFrom('i', 'f', 'r', 'n', 'b'))
);
const last = fc.oneof(
  fc.constant('select-z-t-id'),
  fc
    .tuple(statistic, column)
    .filter(([[, name], key]) => name !== key)
    .map(([[kind, name], key]) => `groupby_${kind}-${name}-${key}`)
);

/** A mean may differ in its last digits. */
export const rounded = text =>
  text.replace(/(?<![:\d])\d+\.\d+(e\+\d+)?/g, number => Number(number).toPrecision(12));

/** Runs the same seeded plans on a server's `mixed` and on its copy in the server `here`. */
export async function checkRandomPlans(text, server, checkQuery) {
  let withRows = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 4 }), last, async (steps, end) => {
      const rest = [...steps, end].join('/');
      const local = await text(`table_from-here-mixed/${rest}`);
      expect(rounded(await text(`table_from-${server}-mixed/${rest}`))).toBe(rounded(local));
      await checkQuery(`table_from-${server}-mixed/${rest}`);
      withRows += Number(local.split('\n').length > 2);
    }),
    { seed: 7, numRuns: 250, endOnFailure: true }
  );
  expect(withRows).toBeGreaterThan(125);
}
