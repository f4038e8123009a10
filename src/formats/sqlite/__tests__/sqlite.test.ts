import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { Database } from 'node-sqlite3-wasm';
import { workspace } from '../../../__tests__/workspace';
import { Content } from '../../../runtime/content';
import { listTables } from '../../read';

const file = name => fs.readFileSync(path.join(__dirname, 'files', name));

function withDatabase(sql) {
  const space = workspace();
  const database = new Database(space.at('f.db'));
  database.exec(sql);
  database.close();
  return space;
}

test('values keep their types and all their digits', async () => {
  const { value, types, warnings } = withDatabase(`
    CREATE TABLE "a ""t" (whole INT, "a""real" REAL, code TEXT, day DATE, bytes BLOB, mixed, far, twice AS (whole / 2));
    INSERT INTO "a ""t" VALUES
      (9223372036854775807, 1, '007', '2024-01-31', x'00ff', 1, 1e20),
      (-9007199254740993, NULL, 'a' || char(0, 10) || 'é', NULL, NULL, 'n/a', 9e999),
      (NULL, 3, '', '2024-02-01', x'', 2.5, 0.1 + 0.2)`);
  expect(await types('from f.db')).toEqual([
    'integer',
    'float',
    'text',
    'date',
    'text',
    'text',
    'float',
    'integer'
  ]);
  expect(await (await value('from f.db')).asText().run()).toEqual([
    [
      '9223372036854775807',
      '1.0',
      '007',
      '2024-01-31',
      '00ff',
      '1',
      '1e+20',
      '4611686018427387903'
    ],
    ['-9007199254740993', null, 'a\0\né', null, null, 'n/a', 'inf', '-4503599627370496'],
    [null, '3.0', '', '2024-02-01', '', '2.5', '0.30000000000000004', null]
  ]);
  expect(await warnings('from f.db')).not.toContain('UTF-8');
});

test('floats of every size are exact, in a table of many columns', async () => {
  const names = Array.from({ length: 250 }, (_, index) => `f${index}`);
  const { at, value } = withDatabase(`CREATE TABLE t (${names})`);
  const database = new Database(at('f.db'));
  const rows = Array.from({ length: 40 }, (_, row) =>
    names.map(
      name =>
        createHash('md5')
          .update(name + row)
          .digest()
          .readDoubleLE() || 0.5
    )
  );
  for (const row of rows) database.run(`INSERT INTO t VALUES (${names.map(() => '?')})`, row);
  database.close();
  expect((await (await value('from f.db')).rows()).map(Object.values)).toEqual(rows);
});

test('table= picks a table or a view', async () => {
  const { text, at, write, cwd } = withDatabase(`
    CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, k TEXT UNIQUE); INSERT INTO runs (k) VALUES ('z'), ('é'), ('a');
    CREATE TABLE keyed (v, k PRIMARY KEY) WITHOUT ROWID; INSERT INTO keyed VALUES (1, 'b'), (2, 'a');
    CREATE TABLE empty (a, b);
    CREATE VIEW last AS SELECT k FROM runs ORDER BY id DESC LIMIT 2; ANALYZE`);
  await expect(text('from f.db')).rejects.toThrow(
    '4 tables: runs, keyed, empty, last. Pick one with an option such as table=runs'
  );
  await expect(text('from f.db table=rums')).rejects.toThrow('Did you mean');
  expect(await text('from f.db table=RUNS')).toBe('id,k\n1,z\n2,é\n3,a\n');
  expect(await text('df_from-f.db--table-keyed')).toBe('v,k\n2,a\n1,b\n');
  expect(await text('from f.db table=empty')).toBe('a,b\n');
  expect(fs.readdirSync(cwd)).toEqual(['f.db']);
  write('f.gz', gzipSync(fs.readFileSync(at('f.db'))));
  expect(await text('from f.gz table=last')).toBe('k\na\né\n');
  expect((await listTables(Content.fromFile(at('f.gz')))).map(({ name }) => name)).toEqual([
    'runs',
    'keyed',
    'empty',
    'last'
  ]);
  write('cut.db', fs.readFileSync(at('f.db')).subarray(0, 5000));
  await expect(text('from cut.db table=runs')).rejects.toThrow(/cut.db: .*malformed/);
});

test.each(['from f.db', 'fetch f.db | dr', '-R/f.db/-/dr'])(
  '%s follows the commits in a log, and touches nothing',
  async query => {
    const { text, write, at, cwd } = workspace({ 'f.db': file('live.db') });
    expect(await text(query)).toBe('n,pad\n1,\n');
    write('f.db-wal', file('two-rows.wal'));
    expect(await text(query)).toBe('n,pad\n1,\n2,\n');
    write('f.db-wal', file('three-rows.wal'));
    expect(await text(query)).toBe('n,pad\n1,\n2,\n3,\n');
    expect(fs.readdirSync(cwd)).toEqual(['f.db', 'f.db-wal']);
    expect(fs.readFileSync(at('f.db'))).toEqual(file('live.db'));
    expect(fs.readFileSync(at('f.db-wal'))).toEqual(file('three-rows.wal'));
  }
);

test('a change that is half written is refused', async () => {
  const { text, write } = withDatabase('CREATE TABLE t (a)');
  write('f.db-journal', Buffer.from('d9d505f920a163d7', 'hex'));
  await expect(text('from f.db')).rejects.toThrow('in the middle of a change');
});

test('a view without end can be cancelled', async () => {
  const { engine } = withDatabase(
    'CREATE VIEW v AS WITH r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r'
  );
  const controller = new AbortController();
  const onProgress = ({ message }) =>
    /rows/.test(message) && controller.abort(new Error('Cancelled'));
  await expect(
    engine.evaluate('from f.db', { signal: controller.signal, onProgress })
  ).rejects.toThrow('Cancelled');
});

test.each(['utf16le.db', 'utf16be.db'])('%s is read, with its views', async name => {
  const { text, cwd } = workspace({ 'f.db': file(name) });
  expect(await text('from f.db table=t')).toBe(
    `é,b,n,later\nžluť😀,00ff,5,it's\nab,1.5,2,it's\nac,"",2,it's\n`
  );
  expect(await text('from f.db table=keyed')).toBe('k\na\nž\n');
  expect(await text('from f.db table=v')).toBe('u\nAB\nAC\n');
  expect(fs.readdirSync(cwd)).toEqual(['f.db']);
});

test('nothing in a file shows the path that it is opened by', async () => {
  const { text } = withDatabase(`
    CREATE VIEW path AS SELECT hex(file) FROM "PRAGMA_database_list";
    CREATE VIEW indirect AS SELECT * FROM path;
    CREATE VIEW items AS SELECT value FROM json_each('[1]')`);
  await expect(text('from f.db table=indirect')).rejects.toThrow('unsafe use of virtual table');
  expect(await text('from f.db table=items')).toBe('value\n1\n');
  const indexed = withDatabase(
    'CREATE VIRTUAL TABLE f USING fts5(file, content=pragma_database_list, content_rowid=seq)'
  );
  await expect(indexed.text('from f.db')).rejects.toThrow('"f" uses pragma_database_list');
});

test('only a copy in WAL mode, whose log cannot be looked for, gets a warning', async () => {
  const { warnings } = workspace({
    'f.db': file('live.db'),
    'f.db.gz': gzipSync(file('live.db')),
    'plain.db.gz': gzipSync(file('utf16le.db'))
  });
  expect(await warnings('from f.db.gz')).toContain('without its -wal file');
  expect(await warnings('from f.db')).toBe('');
  expect(await warnings('from plain.db.gz table=v')).toBe('');
});
