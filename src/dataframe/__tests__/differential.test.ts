// Random tables of awkward values go through random steps and every format, beside a simple model.
import fc from 'fast-check';
import { Content, DataFrame } from '../..';
import { workspace } from '../../__tests__/workspace';
import { DATAFRAME } from '../../formats/state-type';
import { collect } from '../../runtime/files/writing';
import {
  csvOf,
  lastSteps,
  meaningOf,
  modelOf,
  rowSteps,
  SOURCE,
  tables,
  withPlainLabels
} from './reference';

const RUNS = Number(process.env.DIFFERENTIAL_RUNS ?? 60);
const settings = { seed: Number(process.env.DIFFERENTIAL_SEED ?? 1), numRuns: RUNS };

async function textsOf(frame) {
  const rows = [];
  for await (const batch of frame.textRows()) rows.push(...batch);
  return rows;
}

test('chains of verbs give what the model gives', () =>
  fc.assert(
    fc.asyncProperty(
      tables,
      fc.array(rowSteps, { maxLength: 3 }),
      lastSteps,
      async (table, first, last) => {
        const steps = [...first, last];
        const { value } = workspace({ 't.csv': csvOf(table) });
        const query = [SOURCE, ...steps.map(([text]) => text)].join(' | ');
        const frame = await value(query);
        const names = withPlainLabels(frame.columns.map(column => column.name));
        const found = (await textsOf(frame)).map(row =>
          Object.fromEntries(names.map((name, index) => [name, meaningOf(name, row[index])]))
        );
        const all = modelOf(table);
        const expected = steps.reduce((rows, [, apply]) => apply(rows, all), all);
        expect({ query, rows: found }).toEqual({ query, rows: expected });
      }
    ),
    settings
  ));

const through = format => async frame =>
  DataFrame.read(Content.fromBytes(await collect(frame.write(format)), `t.${format}`), {
    tidy: false
  });

const TRIPS = {
  ...Object.fromEntries(
    ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow', 'xlsx'].map(format => [
      format,
      through(format)
    ])
  ),
  async 'the file cache'(frame, file) {
    const saved = await DATAFRAME.storage.save(frame, file);
    return DATAFRAME.storage.load(file, JSON.parse(JSON.stringify(saved)));
  }
};

/** What docs/types.md says that a format cannot bring back. */
const LACKING = { jsonl: /inf/, csv: /^$/, tsv: /^$/, xlsx: /^$/ };

test.each(Object.keys(TRIPS))('a table comes back from %s with its types and spellings', name =>
  fc.assert(
    fc.asyncProperty(tables, async table => {
      const held = table.map(row => row.map(text => (LACKING[name]?.test(text) ? null : text)));
      const { value, at } = workspace({ 't.csv': csvOf(held) });
      const frame = await value(SOURCE);
      const back = await TRIPS[name](frame, at('saved'));
      const types = ['integer', 'integer', 'float', 'text', 'instant', 'time', 'duration'];
      expect([frame, back].map(each => each.columns.map(column => column.type))).toEqual([
        types,
        types
      ]);
      // A sheet holds times and durations as numbers, which have no spelling.
      const kept = (text, index) =>
        name === 'xlsx' && ['time', 'duration'].includes(types[index])
          ? meaningOf(frame.columns[index].name, text)
          : text;
      const plain = rows => rows.map(row => row.map(kept));
      expect(plain(await textsOf(back))).toEqual(plain(await textsOf(frame)));
    }),
    { ...settings, numRuns: Math.ceil(RUNS / 20) }
  )
);
