// Tables as Mu2e creates them, without the columns that our tool adds.
import fs from 'node:fs';
import os from 'node:os';
import { DuckDBInstance } from '@duckdb/node-api';
import { workspace } from '../../__tests__/workspace';
import { toolIn } from './scenario';

const space = workspace({
  'rows.txt': 'TABLE Gain\n10, 1.5\n-1, 2\n9, 0.5\nTABLE Status\n10_0_0, a\n9_10_0, b\n9_2_0, c\n',
  'notes.txt': 'TABLE Note\n2, later\n1, "a, b"\n',
  'stamped.txt': 'TABLE Note\n3, old, 2020-01-02 03:04:05+00, someone\n'
});
const tool = toolIn(space.cwd);

beforeAll(async () => {
  await tool('init');
  const instance = await DuckDBInstance.create(space.at('conditions.db'));
  const connection = await instance.connect();
  await connection.run(`CREATE SCHEMA tst;
    CREATE TABLE tst.gain (cid integer, channel integer, gain double);
    CREATE TABLE tst.status (cid integer, strawid text, status text);
    CREATE TABLE tst.note (run integer, note text, create_time timestamptz NOT NULL, create_user text NOT NULL)`);
  connection.closeSync();
  instance.closeSync();
  for (const name of ['Gain', 'Status', 'Note'])
    await tool(`commit-table --name ${name} --dbname tst.${name.toLowerCase()}`);
});

test('rows with no order of their own come by channel', async () => {
  await tool('commit-calibration --file rows.txt');
  expect(await tool('print-content --cid 1')).toMatch(/\n-1,2\n9,0.5\n10,1.5$/);
  expect(await tool('print-content --cid 2')).toMatch(/\n9_2_0,c\n9_10_0,b\n10_0_0,a$/);
});

test('ad hoc rows get their time and user, unless they bring them, and come by time', async () => {
  await tool('commit-adhoc --file notes.txt');
  await tool('commit-adhoc --file stamped.txt');
  const rows = (await tool('print-adhoc --name Note')).split('\n').slice(2);
  const user = os.userInfo().username;
  expect(rows.map(row => row.replace(/,\d{4}-[^,]*,/, ' by '))).toEqual([
    '3,old by someone',
    `2,later by ${user}`,
    `1,"a, b" by ${user}`
  ]);
  expect(await space.text('conditions_file-notes.txt-Note-1')).toBe(
    'run,note\n2,later\n1,"a, b"\n'
  );
});

test('a small database is a small file', () =>
  expect(fs.statSync(space.at('conditions.db')).size).toBeLessThan(1.5e6));
