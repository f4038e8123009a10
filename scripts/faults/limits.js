// Input just past each limit of queries and of the service. Each must be refused quickly, with its reason.
const fs = require('node:fs');
const http = require('node:http');
const { once } = require('node:events');
const lq = require('../../lib');
const { Views } = require('../../lib/kernel-bridge/display/views');
const { startServer } = require('../lib/server');
const { bytesOf, numbers, refused } = require('./refused');

async function ofQueries(engine) {
  engine.firstCommand((n, context) => context.evaluate(`deeper-${n}1`), { name: 'deeper' });
  fs.writeFileSync('cell.csv', `a\n${'x'.repeat(32_768)}\n`);
  const web = http.createServer((_, reply) => {
    reply.writeHead(200, { 'content-length': 5e9 + 1 }).write('a');
  });
  await once(web.listen(0, '127.0.0.1'), 'listening');
  const url = lq.encodeToken(`http://127.0.0.1:${web.address().port}/a.csv`);

  for (const [what, reason, query] of [
    ['a download', /limit of 5000000000 bytes/, `df_from-${url}`],
    ['xlsx rows', /1,?048,?575/, `${numbers(1_048_576)}/a.xlsx`],
    ['an xlsx cell', /32,?767/, 'df_from-cell.csv/a.xlsx'],
    ['query length', /100,?000/, `let-a-${'x'.repeat(99_995)}`],
    ['steps', /1000 steps/, Array(1001).fill('state').join('/')],
    ['links', /32 deep/, `${'let-a-~X~'.repeat(33)}state${'~E'.repeat(33)}`],
    ['sub-queries', /64 deep/, 'deeper-1'],
    ['pivot columns', /1000 columns/, `${numbers(1001)}/pivot-n-m-sum`],
    ['bars', /5,000 values/, `${numbers(5001)}/plotly_chart-bar-n-m`],
    ['series', /100 series/, `${numbers(101)}/plotly_chart-box-n-m`],
    ['heatmap cells', /200 cells/, `${numbers(201)}/derive-t-upper(n)/plotly_chart-heatmap-t-m`],
    ['a run number', /999999/, 'iov-1000000']
  ])
    await refused(what, reason, () => bytesOf(query, engine));
  web.close().closeAllConnections();

  const views = new Views();
  const view = views.add((await engine.evaluate(numbers(1_000_001))).get());
  const range = { view, row: 0, rows: 1_000_001, column: 0, columns: 1 };
  await refused('cells copied', /a million cells/, () => views.copy(range, false));
}

async function ofTheService() {
  fs.writeFileSync(
    'slow.js',
    "require('jupyterlab-liquer').firstCommand(function slow(n) { return new Promise(() => n) })"
  );
  const server = await startServer(process.cwd(), '--commands', 'slow.js');
  const ask = async (route, body, type = 'application/json') => {
    const headers = { authorization: `Bearer ${server.token}`, 'content-type': type };
    const reply = await fetch(server.url + route, { method: body ? 'POST' : 'GET', headers, body });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${reply.status} ${text}`);
  };
  await refused('a JSON body', /^413/, () => ask('/q/state', `{"a":"${'x'.repeat(1e6 - 7)}"}`));
  await refused('an upload', /^413/, () =>
    ask('/api/store/data/a', Buffer.alloc(100e6 + 1), 'a/b')
  );
  await refused('a path', /^414/, () => ask(`/q/let-a-${'x'.repeat(8187)}`));
  for (let job = 0; job < 50; job++) await ask(`/submit/slow-${job}`);
  await refused('background jobs', /^429/, () => ask('/submit/slow-50'));
  await server.stop();
}

module.exports = async () => {
  await ofQueries(lq.createEngine({ cwd: process.cwd() }));
  await ofTheService();
};
