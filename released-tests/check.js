// What release 0.1.0 stored and offered, which every later release must keep.
// Usage, from the root of a built project: node released-tests/check.js
const { deepStrictEqual: same, match, ok, rejects } = require('node:assert');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { gunzipSync } = require('node:zlib');
const { lq, bin, run, addCommands, surfaceOf } = require('./surface');
const released = require('./surface.json');

// `clean_cache` must not reach the user's converted files.
process.env.LIQUER_CACHE_DIR = '';

const temp = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-released-'));
const read = name => fs.readFileSync(path.join(temp, name));
const cli = (...words) => run(temp, ...words);
const PRICES = 'df_from-raw~Iprices.csv';
const MARKETS = 'market,count\nAccra,1\nLagos,2\n';
const tally = { passed: 0, failed: 0 };
let server;

async function check(name, test) {
  try {
    await test();
    tally.passed++;
  } catch (error) {
    tally.failed++;
    console.log(`FAILED ${name}\n${error.message}\n`);
  }
}

async function textOf(query, engine = lq.defaultEngine()) {
  const chunks = [];
  for await (const chunk of (await (await engine.evaluate(query)).serialize()).body)
    chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

const gives = (query, text) => check(query, async () => same(await textOf(query), text));

async function storedFiles() {
  await check('the configuration: variables, mounts, sources and views', async () => {
    same(await textOf('state_variable-site'), 'north');
    same(await textOf('-R/raw/prices.csv'), String(read('raw/prices.csv')));
    await rejects(lq.defaultEngine().store.write('raw/new.txt', 'x'), /read-only/);
    same(await textOf('table_from-views-dear/select-code'), 'code\n010\n011\n');
    same(await textOf('table_from-views-lagos/select-code'), 'code\n007\n011\n');
  });

  await check('the file store: bytes and metadata', async () => {
    const store = new lq.FileStore('store');
    same(Buffer.from((await store.read('data/prices.csv')).bytes()), read('raw/prices.csv'));
    const { title, owner, mimetype, fileinfo } = await store.getMetadata('data/prices.csv');
    same([title, owner, mimetype, fileinfo.size], ['Prices', { name: 'Zoë' }, 'text/csv', 122]);
    same(await store.listDir('data'), ['clean.parquet', 'prices.csv', 'recipes.yaml', 'reports']);
    same((await store.getMetadata('data/reports/markets.csv')).has_recipe, true);
    const made = await lq.DataFrame.read(await store.read('data/clean.parquet'));
    same((await made.rows())[0], {
      market: 'Lagos',
      code: '007',
      day: new Date('2024-01-31'),
      price: 1.5
    });
  });

  await check('recipes: made, unmade, and made again when an input changes', async () => {
    const { store } = lq.defaultEngine();
    same(await textOf('-R/data/reports/markets.csv'), MARKETS);
    same((await store.getMetadata('data/reports/twice.csv')).status, 'recipe');
    same(await textOf('data/reports/twice.csv/-/dr/count'), 'count\n6\n');
    await store.write('data/prices.csv', 'market,price\nKano,1\n');
    same(await textOf('-R/data/reports/markets.csv'), 'market,count\nKano,1\n');
  });

  // An entry answers only in the folder that made it, so see what the cache offers the engine.
  await check('the file cache: each entry opens', async () => {
    const found = {};
    class Watched extends lq.FileCache {
      async get(query, ...rest) {
        const state = await super.get(query, ...rest);
        found[query] ??= state?.get() ?? 'not found';
        return state;
      }
    }
    const engine = lq.createEngine({ cache: new Watched('old-cache') });
    addCommands(engine);
    for (const name of ['kit_text', 'kit_json', 'kit_bytes']) await engine.evaluate(name);
    same(await textOf('kit_table/eq-code-007', engine), 'code,id\n007,9007199254740993\n');
    // A release that writes another format may make the entries again.
    const entries = fs.readdirSync('old-cache').filter(name => name.endsWith('.json'));
    if (entries.some(name => JSON.parse(read(`old-cache/${name}`)).format > 1)) return;
    same([found.kit_text, found.kit_json], ['Grüße', { list: [1, 2.5, null] }]);
    same([...found.kit_bytes], [0, 255]);
    same(await found.kit_table.rows(), [
      { code: '007', id: 9007199254740993n },
      { code: 'é', id: null }
    ]);
  });

  const first = 'channel,gain,note\n0,1.02,fine\n1,0.97,"low, but ""usable"""\n';
  await gives('conditions-PRODUCTION-v1_1_1-TrkGain-1000', first);
  await gives('conditions-PRODUCTION-v1_1-TrkGain-1019-5/select-note', 'note\ndrift\n#2\n');
  await gives('conditions-PRODUCTION-v1-TrkGain-1004/select-gain', 'gain\n1.11\n0.97\n');
  await gives('conditions-PRODUCTION-v1_2-TrkGain-1005', first);
  await gives('conditions-PRODUCTION-v1-CalFlag-7/eq-good-true/select-channel', 'channel\n0\n');
  await check('the conditions database keeps its gaps, and takes a commit', async () => {
    await rejects(textOf('conditions-PRODUCTION-v1_1_1-TrkGain-1010'), /1010/);
    match(await cli('conditions', 'commit-purpose', '--name', 'LATER'), /pid 2/);
    match(await cli('conditions', 'print-purposes'), /PRODUCTION.*first[^]*LATER/);
  });

  // Drawing these needs a browser. Here, their queries must still give what was saved.
  await check('notebook outputs', async () => {
    const [table, chart] = JSON.parse(read('outputs.ipynb')).cells.map(c => c.outputs[0].data);
    const { query, columns, rows } = table['application/vnd.liquer.table+json'];
    const lines = [columns.map(column => column.name), ...rows].map(row => `${row.join()}\n`);
    same(await textOf(query), lines.join(''));
    const figure = await textOf(`${chart['application/vnd.liquer.chart+json'].query}/a.json`);
    same(JSON.parse(figure).data[0].y, chart['application/vnd.plotly.v1+json'].data[0].y);
  });
}

async function surface() {
  const now = await surfaceOf(temp);
  const lost = (old, kept = []) => old.filter(name => !kept.includes(name));
  const lostIn = part =>
    Object.entries(released[part]).flatMap(([name, old]) =>
      now[part][name] ? lost(old, now[part][name]).map(each => `${name} ${each}`) : [name]
    );
  await check('exports', () => same(lost(released.exports, now.exports), []));
  await check('types and their members', () => same(lostIn('types'), []));
  await check('subcommands and flags', () => same(lostIn('cli'), []));
  await check('routes', () => same(lost(released.routes, now.routes), []));
  await check('methods of the exported classes', () => {
    const isThere = (type, member) =>
      typeof (member.startsWith('static ') ? type : type?.prototype)?.[
        member.replace(/^static |\(\)$/g, '')
      ] === 'function';
    const missing = released.exports.flatMap(name =>
      released.types[name]
        .filter(member => member.endsWith('()') && !isThere(lq[name], member))
        .map(member => `${name} ${member}`)
    );
    same(missing, []);
  });
  await check('commands keep their parameters, and add only optional ones', () => {
    const fits = (old, kept) =>
      kept &&
      old.every((name, at) => [name, `${name}?`].includes(kept[at])) &&
      kept.slice(old.length).every(name => /^\.\.\.|\?$/.test(name));
    const changed = Object.entries(released.commands)
      .filter(([name, old]) => !fits(old, now.commands[name]))
      .map(([name, old]) => `${name}: was ${old}, is ${now.commands[name]}`);
    same(changed, []);
  });
}

async function library() {
  await gives(`${PRICES}/eq-market-Lagos/groupby_sum-price-market`, 'market,price\nLagos,5.5\n');
  await gives(`${PRICES}/sort-price-desc/head_df-2/select-code`, 'code\n011\n010\n');
  await gives(`${PRICES}/eq-day-2024~_01/derive-x-price*2/select-x`, 'x\n3.0\n');
  await gives(`${PRICES}/join-~X~count-market~E-market/select-count`, 'count\n2\n1\n2\n1\n');
  await gives(`${PRICES}/workbook/workbook_sheet_df/slice-3/select-market`, 'market\nSão Tomé\n');
  await gives('iov-1000:10~_2000', '1000:10-2000:999999');
  await check('commands of your own, in queries and templates', async () => {
    lq.firstCommand(() => 'Hello', { name: 'hello' });
    lq.command((greeting, who = 'world') => `${greeting}, ${who}!`, { name: 'greet' });
    same((await lq.evaluate('hello/greet', { extras: { who: 'you' } })).get(), 'Hello, you!');
    same(await lq.evaluateTemplate('$hello/greet-%3Cb%3E$'), 'Hello, &lt;b&gt;!');
  });
  await check('tokens and errors', async () => {
    same(lq.encodeToken('https://a.b/c-d e'), '~Ha.b~Ic~_d~.e');
    same(lq.parse('eq-a-~1').encode(), 'eq-a-~_1');
    await rejects(lq.evaluate(`${PRICES}/nope`), lq.QueryError);
  });
  await check('SQL over records and a function', async () => {
    const data = lq
      .dataset()
      .addServer('crm', new lq.Records({ users: [{ id: 1 }, { id: 2 }] }))
      .addFunction('twice', { parameters: ['integer'], returns: 'integer' }, n => 2 * n);
    same(await data.query('select twice(id) as n from users where id > ?', 1).rows(), [{ n: 4 }]);
  });
  await check('a conditions handle', async () => {
    const gains = lq.conditionsHandle({ purpose: 'PRODUCTION', version: 'v1_1', table: 'TrkGain' });
    same((await gains.get(1010, 0))[0], { channel: 0, gain: 1.05, note: 'drift' });
  });
}

async function commandLine() {
  await check('liquer eval -o, with --commands', async () => {
    const source = "import { command } from 'jupyterlab-liquer';\n";
    const top = 'command(function top(df: any, n: number) { return df.slice(0, n); });';
    fs.writeFileSync('mine.ts', source + top);
    await cli('eval', `${PRICES}/select-code/top-1`, '--commands', 'mine.ts', '-o', 'top.jsonl');
    same(String(read('top.jsonl')), '{"code":"007"}\n');
  });
  await check('liquer sql', async () =>
    same(await cli('sql', "select code from 'raw/prices.csv' where price > ?", '3'), 'code\n011\n')
  );
  await check('a fault has the status 1', () =>
    rejects(cli('eval', 'nope'), { code: 1, stderr: /nope/ })
  );
  await check('liquer install, and the kernel subcommand that it names', async () => {
    await cli('install', '--prefix', 'jupyter');
    ok(
      JSON.parse(read('jupyter/share/jupyter/kernels/liquer/kernel.json')).argv.includes('kernel')
    );
    await rejects(cli('kernel'), { stderr: /connection file/ });
  });
}

async function service() {
  const words = [bin, 'serve', '--port', '0', '--token', 'T'];
  server = spawn(process.execPath, words, { stdio: ['ignore', 'pipe', 'inherit'] });
  const [line] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(120_000) });
  const [url] = /http:\S+\/liquer/.exec(line);
  const ask = (route, method = 'GET', body) =>
    fetch(`${url}/${route}`, { method, body, headers: { authorization: 'token T' } });
  const text = async (...request) => (await ask(...request)).text();
  const json = async (...request) => (await ask(...request)).json();

  await check('no token, and no registration', async () => {
    same((await fetch(`${url}/q/iov-1`)).status, 401);
    same((await ask('api/register_command', 'POST', '{}')).status, 403);
  });
  await check('q, with named arguments', async () => {
    const reply = await ask(`q/${PRICES}/not_missing-price/count-market/m.csv`);
    same(
      [reply.headers.get('content-type'), await reply.text()],
      ['text/csv; charset=utf-8', MARKETS]
    );
    same(await text(`q/${PRICES}/select-code/head_df?count=1`), 'code\n007\n');
    same(await text(`q/${PRICES}/select-code/head_df`, 'POST', '{"count":1}'), 'code\n007\n');
    same([(await ask('q/nope')).status, (await json('q/nope')).status], [400, 'ERROR']);
  });
  await check('api/build', async () =>
    same((await json('api/build', 'POST', '{"ql":[["eq","a","-1"]]}')).link, `${url}/q/eq-a-~_1`)
  );
  await check('the cache routes', async () => {
    await text('q/iov-5');
    same(await text('api/cache/get/iov-5'), '5:0-5:999999');
    same((await json('api/cache/remove/iov-5')).removed, true);
    same((await json('api/cache/contains/iov-5')).cached, false);
  });
  await check('the store routes, and RemoteStore', async () => {
    await text('api/store/metadata/up/a.txt', 'POST', '{"title":"A"}');
    await text('api/store/data/up/a.txt', 'POST', 'abc');
    same((await json('api/store/listdir/up')).listdir, ['a.txt']);
    const store = new lq.RemoteStore({ url, token: 'T' });
    same((await store.getMetadata('up/a.txt')).title, 'A');
    same(String(Buffer.from((await store.read('up/a.txt')).bytes())), 'abc');
    same(await text('web/'), '<h1>Home</h1>');
  });
  await check('the Query Engine, and its client', async () => {
    same(await text('qe/query?t=dear&c=code&w=price:gt:2&o=-price'), 'code\n011\n010\n');
    const client = new lq.QueryEngine({ url: `${url}/qe`, database: 'main', token: 'T' });
    const request = client.table('dear', { price: 'float' }).where('market', 'eq', 'Lagos');
    same(await request.get(), [{ price: 4 }]);
  });
  await check('every route answers', async () => {
    match(await text('nothing'), /No such route/);
    for (const [method, route] of released.routes.map(each => each.split(' /')))
      ok(
        !/No such route|Route .* not found/.test(await text(route.replace('*', 'x'), method)),
        route
      );
  });
}

function finish() {
  server?.kill();
  process.chdir(os.tmpdir());
  fs.rmSync(temp, { recursive: true, force: true });
  console.log(`${tally.passed} passed, ${tally.failed} failed`);
  process.exit(tally.failed > 0 ? 1 : 0);
}

async function main() {
  setTimeout(
    () => check('the time limit', () => ok(false, 'Over 10 minutes')).then(finish),
    600_000
  );
  fs.cpSync(path.join(__dirname, 'stored'), temp, { recursive: true });
  process.chdir(temp);
  fs.cpSync('cache', 'old-cache', { recursive: true });
  fs.writeFileSync('conditions.db', gunzipSync(read('conditions.db.gz')));
  for (const part of [storedFiles, surface, library, commandLine, service])
    await part().catch(error => check(part.name, () => Promise.reject(error)));
  finish();
}

main();
