import { utils, write } from '@e965/xlsx';
import { workspace } from '../../../__tests__/workspace';
import { Content } from '../../..';
import { HeldLog } from '../../../runtime/log';
import { readCsv } from '../read';

/** In these texts, `~` is a line break inside a cell. */
const csvOf = text => text.replace(/[^,\n]*~[^,\n]*/g, cell => `"${cell.replace('~', '\n')}"`);

function sheetOf(text) {
  const valueOf = cell => (cell === '' ? null : isNaN(cell) ? cell.replace('~', '\n') : +cell);
  const book = utils.book_new();
  const rows = text.split('\n').map(line => line.split(',').map(valueOf));
  utils.book_append_sheet(book, utils.aoa_to_sheet(rows), 'S');
  return write(book, { type: 'buffer', bookType: 'xlsx' });
}

async function read(name, data, rest = '') {
  const state = await workspace({ [name]: data }).engine.evaluate(`from ${name} ${rest}`);
  const { log, childLog } = state.record;
  return {
    text: Buffer.from(await (await state.serialize()).bytes()).toString(),
    warnings: state.warnings.join('\n'),
    offers: [...log, ...childLog].flatMap(entry => entry.options ?? [])
  };
}

const STACKED = [
  'Income by town,,,,',
  'IN EUROS,,,,',
  'Town,2024,,2023 (r),',
  ',Mean~pay,Error,Mean~pay,Error',
  'Bern,10,1,11,2',
  'Graz,20,3,21,4',
  'IN FRANCS,,,,',
  'Town,2024,,2023 (r),',
  ',Mean~pay,Error,Mean~pay,Error',
  'Bern,30,5,31,6',
  'Graz,40,7,41,8',
  'Source: a survey,,,,',
  'See the web site,,,,',
  ',,,,',
  ''
].join('\n');
const NAMES = 'Town,2024 Mean pay,2024 Error,2023 (r) Mean pay,2023 (r) Error\n';

describe.each([
  ['f.csv', csvOf],
  ['f.xlsx', sheetOf]
])('in %s', (name, made) => {
  /** What each of the last offers reads, which must leave nothing to warn of. */
  async function follow(text, options, count) {
    const { offers, warnings } = await read(name, made(text), options);
    expect(warnings).not.toMatch(/to_number|missing=/);
    const tables = [];
    for (const offer of offers.slice(-count)) {
      // As a button does, the offer replaces an option of the same name.
      const byName = new Map(
        `${options} ${offer}`.split(' ').map(word => [word.split('=')[0], word])
      );
      const found = await read(name, made(text), [...byName.values()].join(' '));
      tables.push(found.text + found.warnings);
    }
    return tables;
  }

  test.each(['', 'header=3', 'header=3 headers=2', 'headers=2 footer=1'])(
    'each of two stacked tables is offered after %j',
    async options =>
      expect(await follow(STACKED, `${options} breaks=space`, 2)).toEqual([
        `${NAMES}Bern,10,1,11,2\nGraz,20,3,21,4\n`,
        `${NAMES}Bern,30,5,31,6\nGraz,40,7,41,8\n`
      ])
  );

  test('the second row of a header is offered until the option headers is given', async () => {
    const offersWith = async options => (await read(name, made(STACKED), options)).offers;
    expect(await offersWith('')).toContain('header=3 headers=2');
    expect(await offersWith('header=3')).toContain('headers=2');
    expect(await offersWith('header=3 headers=1')).not.toContain('headers=2');
  });

  test('an upper row that was taken for a title is offered with the header', async () =>
    expect(
      await follow('Pay,,,,,,,\nk,2023,,,Now,,,\n,a,b,c,a,b,c,d\nx,1,2,3,4,5,6,7\n', '', 1)
    ).toEqual(['k,2023 a,2023 b,2023 c,Now a,Now b,Now c,Now d\nx,1,2,3,4,5,6,7\n']));

  test('a title that was taken for the header offers both rows under it', async () =>
    expect((await read(name, made('Pay,,,\nk,2023,,2024\n,a,b,c\nx,1,2,3\n'))).offers).toEqual([
      'header=2 headers=2'
    ]));

  test.each([
    ['k,v\na,1\nb,\nk,v\nc,3\n', ['k,v\na,1\nb,\n', 'k,v\nc,3\n']],
    ['k,v\na,1\n\nk,v\nb,2\n\nk,v\nc,3', ['k,v\na,1\n', 'k,v\nb,2\n']],
    ['k,v\na,1\nb,2\nk,v\n', ['k,v\na,1\nb,2\n']],
    ['k,v\na,NA\nb,1\nk,v\nc,2\n', ['k,v\na,\nb,1\n', 'k,v\nc,2\n']],
    ['k,v\nk,v\na,1\n', ['k,v\na,1\n']],
    ['v\n1\n2\nv\n3\n', ['v\n1\n2\n', 'v\n3\n']],
    ['k,v\na,1\nb,\n* not yet~counted\n\n\n', ['k,v\na,1\nb,\n']],
    ['k,v\na,1\nb,2\n\nMade on Monday\nby us', ['k,v\na,1\nb,2\n']],
    ['year,v\n2023,1\n2024,2\nAll rights reserved,\n', ['year,v\n2023,1\n2024,2\n']],
    ['k,v\na,1\nb,2\nThe figures for both of these are rounded,\n', ['k,v\na,1\nb,2\n']],
    ['k,v\na,1\nb,2\nSource:,a survey\n', ['k,v\na,1\nb,2\n']]
  ])('the offers for %j', async (text, tables) =>
    expect(await follow(text, '', tables.length)).toEqual(tables)
  );

  test.each([
    'Total,,30\n---\nSource: a survey.\nNotes:\n1. Counts are rounded.\n',
    '\nTotal,,30\n\nSource: a survey.\n',
    '-----,,\nTotal,-,30\n* not yet counted,,\n',
    'Subtotal,,30\nGrand total,,30\nNotes\nSource: a survey\n',
    'Total,,30\nCounts are rounded, as ever\n',
    ',Total,30\n',
    'Total,30\n',
    '---\nSource: a survey\n'
  ])('the ending %j gets one warning, whose option leaves all of it out', async ending => {
    const table = 'k,year,n\na,2020,10\nb,2021,20\n';
    const { offers, warnings } = await read(name, made(table + ending));
    expect([offers.length, warnings.split('\n').length]).toEqual([1, 1]);
    expect(await follow(table + ending, '', 1)).toEqual([table]);
  });

  test('a category that is named Total stays above footnotes', async () => {
    const table = 'k,n\nMen,1\nTotal,2\nMen,3\nTotal,4\n';
    expect((await read(name, made(`${table}Source: x\n`))).offers).toEqual(['footer=1']);
  });

  test.each([',,,,\nTrips,,,,\n', '\n', 'Trips,,,,\n'])(
    'a first table that ends in %j is not called a title',
    async between => {
      const first = 'who,when,host\nAnn,spring,firm a\n,,firm b\nBo,autumn,firm c\n';
      const second = 'who,when,place,mode,cost\nAnn,May,Rome,air,100\nBo,June,Oslo,rail,50\n';
      const text = `Visits,,,,\n${first}${between}${second}`;
      expect((await read(name, made(text))).warnings).toContain('two tables');
      expect(await follow(text, '', 2)).toEqual([first, second]);
    }
  );

  test('a total above a footer is counted with it', async () =>
    expect(await follow('k,v\na,1\nTotal,1\nNote: x,\n', 'footer=1', 1)).toEqual(['k,v\na,1\n']));

  test.each([
    'k,v\na,1\nk,2\nb,\n',
    'word\nbird\nword\n',
    'k,v\nx,y\nx,v\n',
    'town,v\nBern,1\nGraz,2\nSan Luis Obispo,\n',
    'k,v\n\na,1\n\nb,2\n\nc,\n',
    'k,v\n* an item,1\n* one more,\n',
    'id,v\n1,2\n3,\n'
  ])('%j is tidy', async text => expect((await read(name, made(text))).warnings).toBe(''));

  test('a line break in a name is kept, and a space is offered', async () => {
    const data = made('k,net~pay,net pay\na,1,2\n');
    const kept = 'k,"net\npay",net pay\na,1,2\n';
    expect(await read(name, data)).toMatchObject({ text: kept, offers: ['breaks=space'] });
    expect(await read(name, data, 'breaks=keep')).toMatchObject({ text: kept, warnings: '' });
    expect(await read(name, data, 'breaks=space')).toMatchObject({
      text: 'k,net pay,net pay.1\na,1,2\n',
      warnings: ''
    });
  });
});

test.each([64, 101, 1000, 1e6])('joined files are told apart in blocks of %d bytes', async size => {
  const part = `\ufeff"k",v\r\n${'"a\r\nb",1\r\n'.repeat(200)}`;
  const log = new HeldLog();
  await readCsv(Content.fromBytes(Buffer.from(part.repeat(3)), 'f'), ',', {}, log, size);
  expect(log.entries.filter(({ kind }) => kind === 'warn')).toMatchObject([
    {
      message: expect.stringContaining('repeats at line 402 and 1 more'),
      finding: { options: ['footer=802', 'header=402 footer=401'] }
    }
  ]);
});

test('short last lines are offered as a footer', async () =>
  expect((await read('f.csv', 'k,v\na,1\nb,2\nEND\n\n')).offers).toEqual(['footer=1']));
