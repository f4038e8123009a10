import { gzipSync } from 'node:zlib';
import { dataset, DataFrame, Files, MemoryStore } from '../..';
import { workspace } from '../../__tests__/workspace';
import { QueryHelp } from '../../kernel-bridge/completion/query-help';
import { dataNodes } from '../../kernel-bridge/explorer/data-tree';
import { offeredFormats } from '../../kernel-bridge/explorer/explore';
import { READ_EXTENSIONS, WRITE_EXTENSIONS } from '../extensions';

// Two formats are added to the registry's list, and nothing else is told of them.
jest.mock('../registry', () => {
  const words = {
    label: 'Word list',
    extensions: ['words', 'wrd'],
    mimetype: 'text/x-words',
    signature: Buffer.from('WORDS ').toString('hex'),
    read: content => mockRead(content),
    write: async frame => ['WORDS', ...(await frame.rows()).map(row => row.word)].join(' ')
  };
  const shouts = {
    ...words,
    label: 'Shouted word list',
    extensions: ['shouts'],
    isOfferedForDownload: false,
    read: content => mockRead(content, word => word.toUpperCase())
  };
  return { FORMATS: [...jest.requireActual('../registry').FORMATS, words, shouts] };
});

function mockRead(content, spell = word => word) {
  const [, ...words] = Buffer.from(content.bytes()).toString().split(' ');
  return DataFrame.from({ word: words.map(spell) });
}

const FILE = 'WORDS oak elm';
const CSV = 'word\noak\nelm\n';

test('a new format is read by its name, its second name, its signature and through gzip', async () => {
  const unsigned = 'LIST oak elm';
  const files = {
    'a.words': unsigned,
    'b.WRD': unsigned,
    'c.csv': FILE,
    'd.words.gz': gzipSync(unsigned)
  };
  const { text } = workspace(files);
  for (const name of Object.keys(files)) expect(await text(`df_from-${name}`)).toBe(CSV);
  expect(await text('-R/a.words/-/dr/out.csv')).toBe(CSV);
});

test('the name decides between formats with one signature', async () => {
  const { text } = workspace({ 'a.shouts': FILE });
  expect(await text('df_from-a.shouts')).toBe('word\nOAK\nELM\n');
});

test('a new format is written, with its MIME type', async () => {
  const { engine, text } = workspace({ 'a.csv': CSV });
  expect(await text('df_from-a.csv/b.words')).toBe(FILE);
  expect((await engine.evaluate('df_from-a.csv/b.wrd')).metadata.mimetype).toBe('text/x-words');
});

test('stores know a new format as a table', async () => {
  const store = new MemoryStore();
  await store.write('a.words', Buffer.from(FILE));
  expect(await store.getMetadata('a.words')).toMatchObject({
    mimetype: 'text/x-words',
    type_identifier: 'dataframe'
  });
});

test('folders, sources and SQL find files of a new format', async () => {
  const files = { 'trees/a.words': FILE, 'trees/notes.pdf': '', 'wood.words': FILE };
  const { engine, text } = workspace(files, { sources: { wood: new Files('trees') } });
  expect(await text('df_from-trees')).toBe(CSV);
  expect(await text('table_from-wood-a')).toBe(CSV);
  // The file, and not a table `words` of the source `wood`.
  expect(await dataset(engine).query("FROM 'wood.words'").rows()).toEqual([
    { word: 'oak' },
    { word: 'elm' }
  ]);
});

test('the explorer lists, completes and offers a new format', async () => {
  const { engine } = workspace({ 'a.words': FILE, 'b.pdf': '' });
  expect(await dataNodes(engine, ['Files'])).toMatchObject([{ label: 'a.words', kind: 'table' }]);
  const typed = 'df_from-a.words-wo';
  const { suggestions } = await new QueryHelp(engine).complete(typed, typed.length);
  expect(suggestions.map(({ text }) => text)).toContain('words');
  expect(offeredFormats(WRITE_EXTENSIONS).slice(-2)).toEqual(['txt', 'words']);
  expect(offeredFormats(WRITE_EXTENSIONS)).not.toContain('feather');
  // The build hands this list to the browser.
  expect(READ_EXTENSIONS).toEqual(expect.arrayContaining(['words', 'wrd', 'shouts']));
});

test('two formats cannot claim one extension', () => {
  const { FORMATS } = jest.requireActual('../registry');
  jest.resetModules();
  jest.doMock('../registry', () => ({
    FORMATS: [...FORMATS, { label: 'Other', extensions: ['csv'] }]
  }));
  expect(() => jest.requireActual('../extensions')).toThrow('CSV and Other both claim .csv');
});
