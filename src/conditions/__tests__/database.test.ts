import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { Client } from 'pg';
import { startPostgres } from '../../../scripts/lib/postgres';
import { conditionsHandle, createEngine, dataset, Postgres } from '../..';
import { ROOT, workspace } from '../../__tests__/workspace';
import { served } from '../../server/__tests__/harness';
import { readConfig } from '../../setup/config';
import { commitScenario, FILES, toolIn } from './scenario';

let db;
let databases = 0;
beforeAll(async () => (db = await startPostgres()));
afterAll(() => db.stop());

const urlOf = (name, user = 'owner') =>
  db.url.replace('owner', `${user}:${encodeURIComponent(db.password)}`).replace(/postgres$/, name);

async function committed(kind) {
  const name = `c${++databases}`;
  if (kind !== 'a file') await db.query(`CREATE DATABASE ${name}`);
  const database = kind === 'a file' ? 'conditions.db' : urlOf(name);
  const space = workspace(FILES, { conditions: { database } });
  const tool = toolIn(space.cwd, '--database', database);
  const printed = await commitScenario(tool);
  const start = line =>
    spawn(
      process.execPath,
      [
        path.join(ROOT, 'bin', 'liquer.js'),
        'conditions',
        ...line.split(' '),
        '--database',
        database
      ],
      { cwd: space.cwd }
    );
  if (kind !== 'a Query Engine') return { ...space, tool, commit: tool, printed, start, name };
  const { engine, server } = await served();
  dataset(engine)
    .addServer('pg', new Postgres({ url: database }))
    .expose('main', { server: 'pg', tables: ['*'] });
  const conditions = { database: `${server.url}/qe/query?`, tokenVariable: 'TEST_TOKEN' };
  process.env.TEST_TOKEN = server.token;
  const reader = workspace(
    { ...FILES, 'liquer.config.json': JSON.stringify({ conditions }) },
    { conditions: { ...conditions, token: server.token } }
  );
  return { ...reader, printed, commit: tool, tool: toolIn(reader.cwd) };
}

test.each(['a file', 'PostgreSQL', 'a Query Engine'])('the scenario, on %s', async kind => {
  const { text, tool, commit, printed, engine, write, at } = await committed(kind);
  expect([printed[3], printed.at(-1)]).toEqual([
    'cid 1: TrkGain, 2 rows\ncid 2: TrkGain, 2 rows\niid 1: cid 1 at 1000:0-1009:999999\niid 2: cid 2 at 1010:0-1019:5\ngid 1',
    'PRODUCTION v1_1_2'
  ]);
  const first = 'channel,gain,note\n1,1.1,"ok, new"\n0,2.5,None\n';
  for (const [query, answer] of [
    ['conditions-PRODUCTION-v1_1_1-TrkGain-1009-999999', first],
    ['conditions-PRODUCTION--TrkGain-1030', 'channel,gain,note\n1,1.5,late\n2,3e-07,added\n'],
    ['conditions-PRODUCTION-V1-CrvDead-5000', 'channel,is_dead\n'],
    ['conditions-PRODUCTION-v1-TrkGain-1005-0-local.txt', 'channel,gain,note\n1,9.0,mine\n'],
    ['conditions-PRODUCTION-v1-TrkGain-1006-0-local.txt', first],
    ['conditions-PRODUCTION-v1-Extra-1-0-local.txt', 'a,b\n1,x\n'],
    ['conditions-EMPTY--TrkGain-1025-0-local.txt', 'channel,gain,note\n1,9.0,mine\n'],
    ['conditions-EMPTY--Extra-1-0-local.txt', 'a,b\n1,x\n'],
    ['conditions PRODUCTION v1 TrkGain 1019:5 | select gain', 'gain\n1.25\n2.5\n'],
    ['conditions-PRODUCTION-v1-TrkGain-1009:7', first],
    ['conditions PRODUCTION v1 TrkGain 1005:3 local.txt | select note', 'note\nmine\n'],
    ['conditions-PRODUCTION-v1-TrkGain-1005:3--local.txt/select-note', 'note\nmine\n'],
    ['conditions_file gains.txt TrkGain 1019:5 | select gain', 'gain\n1.25\n2.5\n'],
    ['conditions_file-later.txt-TrkGain-1/select-gain', 'gain\n1.5\n3e-07\n'],
    [
      'conditions_history-PRODUCTION-v1-TrkGain-1-1002~_1029-local.txt/select-run-end_run-cid-gain',
      'run,end_run,cid,gain\n1002,1004,1,1.1\n1005,1005,,9.0\n1006,1009,1,1.1\n1010,1019,2,1.25\n1025,1025,,9.0\n'
    ],
    [
      'conditions_diff-PRODUCTION-v1_1_1-TrkGain-1000-v1-1030/eq-column-gain',
      'channel,status,column,before,after,change\n1,changed,gain,1.1,1.5,0.4\n0,removed,gain,2.5,,\n2,added,gain,,3e-07,\n'
    ],
    [
      'conditions_gaps-PRODUCTION-v1-1000~_1039/select-table-gap',
      'table,gap\nTrkGain,1019:6-1029:999999\n'
    ]
  ])
    expect([query, await text(query)]).toEqual([query, answer]);
  for (const [query, message] of [
    [
      'PRODUCTION-v1_1_1-TrkGain-1030',
      'TrkGain of PRODUCTION v1_1_1 is not valid at 1030:0. The nearest interval is 1010:0-1019:5.'
    ],
    ['PRODUCTION-v1-TrkGain-1019:6', 'not valid at 1019:6'],
    ['PRODUCTION-v1-TrkGain-1019:6-5', 'has its subrun already'],
    ['PRODUCTION-v1-TrkGain-1019-x', 'A subrun is a whole number'],
    ['PRODUCTION-v1-TrkGain-10.5', 'is not a run'],
    ['PRODUCTION-v1_1_3-TrkGain-1000', 'no extension 3'],
    ['PRODUCTION-v2-TrkGain-1000', 'It has v1_1'],
    ['PRODUCTON-v1-TrkGain-1000', 'Did you mean "PRODUCTION"']
  ])
    await expect(text(`conditions-${query}`)).rejects.toThrow(message);

  expect(await tool('print-table --name TrkGain --cid 2 --pretty')).toBe(
    'TABLE TrkGain\n# cid 2\n# channel, gain, note\n1,         1.25, ""\n0,         2.5,  None'
  );
  expect(await tool('print-purposes')).toMatch(
    /^pid,name,user,time,comment\n1,PRODUCTION,\w+,\d{4}-\d\d-\d\dT[\d:]{8}Z,"a,\\"b\\""$/
  );
  expect(await tool('print-run --purpose PRODUCTION --run 1020')).toBe(
    '# TrkGain is not valid at this run\ntable,iov,cid\nCrvDead,1000:0-999999:999999,4'
  );
  expect(await tool('verify-set --purpose PRODUCTION --run 1000-1018,1030')).toContain('covers');
  await expect(tool('verify-set --purpose PRODUCTION --run 1019')).rejects.toThrow(
    'TrkGain 1019:6-1019:999999'
  );
  await tool('print-set --purpose PRODUCTION --version v1_1 --details --file all.txt');
  expect(await text('conditions-EMPTY--TrkGain-1000-0-all.txt')).toBe(first);

  const handle = conditionsHandle(
    { purpose: 'PRODUCTION', table: 'TrkGain', overrides: ['local.txt'] },
    engine
  );
  const rows = await handle.get(1000);
  expect([
    rows[0].gain,
    handle.interval,
    (await handle.get(1004, 7)) === rows,
    (await handle.get('1005:2'))[0].gain
  ]).toEqual([1.1, '1000:0-1004:999999', true, 9]);
  if (kind === 'a Query Engine')
    await expect(tool('commit-purpose --name X')).rejects.toThrow('only reads');

  write('odd.txt', 'TABLE TrkGain\n0, nan, a\n1, inf, b\n2, -Infinity, c\n');
  await commit(`commit-calibration --file ${at('odd.txt')}`);
  expect(await tool('print-content --cid 5')).toMatch(
    /0, ?NaN, ?a\n1, ?Infinity, ?b\n2, ?-Infinity, ?c$/
  );
});

describe.each(['a file', 'PostgreSQL'])('commits to %s', kind => {
  const everything = tool =>
    Promise.all(
      ['calibration', 'iov', 'group', 'extension', 'purpose', 'table'].map(name =>
        tool(`print-${name}`)
      )
    );

  test('a refusal or a dry run changes nothing', async () => {
    const { tool, write } = await committed(kind);
    write('bad.txt', 'TABLE TrkGain 1\n1, 1, a\nTABLE TrkGain 2\n1, 1.1 # note, a\n');
    write('twice.txt', 'TABLE TrkGain 1-5\n1, 1, a\nTABLE TrkGain 5\n1, 1, a\n');
    for (const line of [
      'iov --cid 1 --iov 7',
      'iov --cid 2 --iov 7:3',
      'group --iid 5',
      'group --iid 6',
      'list --name CRV --tids 2',
      'version --purpose 1 --list 2 --major 2 --minor 0'
    ])
      await tool(`commit-${line}`);
    const before = await everything(tool);
    for (const [line, message] of [
      ['calibration --file bad.txt', 'bad.txt, line 4: "1.1 # note" is no float'],
      ['calibration --file twice.txt --addIOV --addGroup', 'overlap'],
      [
        'group --iid 5,6',
        'Two intervals of TrkGain overlap: 7:0-7:999999 (iid 5) and 7:3-7:3 (iid 6)'
      ],
      ['extension --purpose PRODUCTION --version v1_1 --gid 1', 'overlap'],
      ['extension --purpose PRODUCTION --version v1_1 --gid 4,5', 'overlap'],
      ['extension --purpose PRODUCTION --version v2_0 --gid 4', "not in this version's list"],
      ['extension --purpose PRODUCTION --version v1 --gid 4', 'major and minor'],
      ['iov --cid 99 --iov 1', 'no cid 99'],
      ['purpose --name PRODUCTION', 'exists already'],
      ['table --name X --dbname trk.x;drop --columns a:text', 'cannot name'],
      ['purpose --nam X', 'Did you mean "--name"'],
      ['iov --cid 1', 'needs --iov']
    ])
      await expect(tool(`commit-${line}`)).rejects.toThrow(message);
    expect(
      await tool('commit-extension --purpose PRODUCTION --version v1_1 --gid 4 --dry-run')
    ).toBe('PRODUCTION v1_1_3\nDry run: nothing was changed.');
    expect(await everything(tool)).toEqual(before);
  });

  test('a patch and an extension change partial versions, and never full ones', async () => {
    const { tool, text, engine, value, write } = await committed(kind);
    const [full, partial] = [
      'conditions-PRODUCTION-v1_1_2-TrkGain-1003',
      'conditions_history-PRODUCTION-v1-TrkGain-1/select-run-cid'
    ];
    const { created } = (await engine.evaluate(full)).metadata;
    await text(partial);
    for (const line of [
      'iov --cid 3 --iov 1003',
      'group --iid 5',
      'version --purpose PRODUCTION --list 1 --major 1 --minor 2',
      'patch --old_purpose PRODUCTION --old_version v1_1 --purpose PRODUCTION --version v1_2 --gid 4'
    ])
      await tool(`commit-${line}`);
    if (kind !== 'a file') await value('refresh');
    expect(await text(partial)).toBe('run,cid\n1000,1\n1003,3\n1004,1\n1010,2\n1030,3\n');
    expect((await engine.evaluate(full)).metadata.created).toBe(created);

    write('log.txt', 'TABLE TstLog\nb\na');
    for (const line of [
      'table --name TstLog --dbname tst.log --columns note:text --adhoc',
      'adhoc --file log.txt',
      'adhoc --file log.txt'
    ])
      await tool(`commit-${line}`);
    expect(await tool('print-adhoc --name TstLog')).toBe('TABLE TstLog\n# note\nb\na\nb\na');
  });

  test('a partial version passes over those that are still empty', async () => {
    const { tool, text } = await committed(kind);
    for (const version of ['--major 1 --minor 2', '--major 2 --minor 0'])
      await tool(`commit-version --purpose PRODUCTION --list 1 ${version}`);
    for (const version of ['', 'v1', 'v_1', 'v1__2'])
      expect(await text(`conditions-PRODUCTION-${version}-TrkGain-1010/select-gain`)).toBe(
        'gain\n1.25\n2.5\n'
      );
    for (const version of ['v1_2', 'v2'])
      await expect(text(`conditions-PRODUCTION-${version}-TrkGain-1010`)).rejects.toThrow(
        'is empty'
      );
  });

  test('committers at once never share a number, and only one of two overlapping extensions lands', async () => {
    const { tool, start } = await committed(kind);
    const together = lines =>
      Promise.all(
        lines.map(
          async line =>
            Buffer.concat(await start(line).stdout.toArray())
              .toString()
              .split(/[:\n]/)[0]
        )
      );
    expect((await together(Array(4).fill('commit-iov --cid 1 --iov 7'))).sort()).toEqual([
      'iid 5',
      'iid 6',
      'iid 7',
      'iid 8'
    ]);
    for (const iid of [5, 6]) await tool(`commit-group --iid ${iid}`);
    expect(
      (
        await together(
          [4, 5].map(gid => `commit-extension --purpose PRODUCTION --version v1_1 --gid ${gid}`)
        )
      ).sort()
    ).toEqual(['', 'PRODUCTION v1_1_3']);
  });

  test('a commit killed midway leaves the database whole', async () => {
    const { tool, start, write } = await committed(kind);
    write('long.txt', `TABLE TrkGain 1\n${'1, 1, a\n'.repeat(200_000)}`);
    const before = await everything(tool);
    const child = start('commit-calibration --file long.txt --addIOV --verbose 1');
    let told = '';
    child.stderr.on(
      'data',
      text => (told += text).split('VALUES').length > 4 && child.kill('SIGKILL')
    );
    expect((await once(child, 'close'))[1]).toBe('SIGKILL');
    expect(await everything(tool)).toEqual(before);
    const [, cid] = /cid (\d+)/.exec(await tool('commit-calibration --file later.txt'));
    expect((await tool(`print-content --cid ${cid}`)).split('\n')).toHaveLength(5);
  });
});

test('from the configuration, val is read by the uncached URL, or cached if it has a lifetime', async () => {
  const { name, tool } = await committed('PostgreSQL');
  expect(await tool('commit-iov --cid 1 --iov 7 --admin')).toContain('iid 5');
  const { engine, server } = await served();
  const pg = {
    type: 'postgres',
    url: db.url.replace(/postgres$/, name),
    passwordVariable: 'TEST_PASSWORD'
  };
  Object.assign(process.env, { TEST_PASSWORD: db.password, TEST_TOKEN: server.token });
  const configured = config =>
    readConfig(workspace({ 'liquer.config.json': JSON.stringify(config) }).cwd);
  dataset(engine)
    .addServer('pg', configured({ sources: { pg } }).sources.pg)
    .expose('main', { server: 'pg', tables: ['*'] });
  const gains = async settings => {
    const conditions = {
      database: `${server.url}/qe/query?`,
      tokenVariable: 'TEST_TOKEN',
      ...settings
    };
    const state = await createEngine(configured({ conditions })).evaluate(
      'conditions-PRODUCTION-v1-TrkGain-1000'
    );
    return state.get().count();
  };
  const nowhere = `${server.url}/nowhere/query?`;
  expect(await gains({ uncachedUrl: `${server.url}/qe/query?` })).toBe(2);
  await expect(gains({ uncachedUrl: nowhere })).rejects.toThrow('404');
  expect(await gains({ uncachedUrl: nowhere, lifetimeSeconds: 60 })).toBe(2);
});

test('on PostgreSQL, each role may do its own work only', async () => {
  const { cwd, name } = await committed('PostgreSQL');
  const allowed = {};
  for (const role of ['reader', 'val', 'trk', 'manager', 'admin']) {
    await db.query(`CREATE USER ${role}_user PASSWORD '${db.password}' IN ROLE ${role}_role`);
    const tool = toolIn(cwd, '--database', urlOf(name, `${role}_user`));
    const tasks = {
      read: 'print-content --cid 1',
      iov: 'commit-iov --cid 1 --iov 1',
      trk: 'commit-calibration --file later.txt',
      crv: 'commit-calibration --file dead.txt',
      purpose: `commit-purpose --name ${role}`,
      create: `commit-table --name ${role} --dbname trk.${role} --columns a:text`
    };
    allowed[role] = '';
    for (const [task, line] of Object.entries(tasks))
      await tool(line).then(
        () => (allowed[role] += ` ${task}`),
        error => expect(error.message).toContain('permission denied')
      );
    const client = new Client(urlOf(name, `${role}_user`));
    await client.connect();
    if (role !== 'admin')
      for (const text of ['DELETE FROM val.grouplists', 'UPDATE trk.gain SET gain = 0'])
        await expect(client.query(text)).rejects.toThrow('permission denied');
    await client.end();
  }
  expect(allowed).toEqual({
    reader: ' read',
    val: ' read iov',
    trk: ' read iov trk',
    manager: ' read iov purpose',
    admin: ' read iov trk crv purpose create'
  });
});

test('EMPTY works, with a warning, while the database cannot be read', async () => {
  const { engine, text } = workspace(FILES, { conditions: { database: urlOf('absent') } });
  const query = 'conditions-EMPTY--TrkGain-1025-0-local.txt';
  expect(await text(query)).toBe('0,1,2\n1,9,mine\n');
  expect(JSON.stringify((await engine.evaluate(query)).metadata.log)).toContain('are guessed');
});

test('a URL of another kind is refused without its password', () =>
  expect(
    toolIn(workspace().cwd)('print-purposes --database postgresql+psycopg://a:secret@127.0.0.1/b')
  ).rejects.toThrow(/not postgresql\+psycopg:\/\/$/));

test('a file that is no conditions database is left alone', async () => {
  const { cwd, at, text } = workspace({ 'a.csv': 'n\n1\n' });
  await expect(toolIn(cwd)('commit-purpose --name X --database a.csv')).rejects.toThrow('a.csv');
  await toolIn(cwd)('commit-purpose --name X --dry-run');
  await expect(text('conditions-X--T-1')).rejects.toThrow('There is no conditions database');
  expect([fs.readdirSync(cwd), fs.readFileSync(at('a.csv'), 'utf8')]).toEqual([
    ['a.csv'],
    'n\n1\n'
  ]);
});
