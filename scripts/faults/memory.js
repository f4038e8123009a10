// Steps on tables that are larger than the memory limit. Each runs in a process of its own, and must
// finish, or fail with an error that names it, within the limit and a margin. The next query must work.
const assert = require('node:assert');
const { spawnSync } = require('node:child_process');
const lq = require('../../lib');
const { execute } = require('../../lib/dataframe/database');

const LIMIT_MB = 100;
/** Node and the libraries, and what a statement may take past the limit before it is stopped. */
const MARGIN_MB = 500;
/** Rows in JavaScript are the program's own, and may fill this too. */
const HEAP_MB = 300;

const TABLES = {
  long: `select range as id, (hash(range) % 1000)::int as k, 'key-' || md5(range::text) as u,
    hash(range) % 100000 / 7 as x from range(3000000)`,
  texts: "select range as id, repeat(md5(range::text) || ' ', 30) as t from range(300000)",
  wide: `select ${Array.from({ length: 2000 }, (_, n) => `range / ${n + 1} as v${n}`)} from range(10000)`
};

/** A table, a step, and how its result is read: stored as a table, as rows(), or in a format. */
const CASES = [
  ['long', 'sort u'],
  ['long', 'distinct u'],
  ['long', 'count u'],
  ['long', "summarize m = median(x), s = string_agg(u, ',') by k"],
  ['long', 'derive m = mean(x) by k'],
  ['long', 'join (from long.parquet) id'],
  ['long', 'head 100000 | join (from long.parquet | head 100000 | select k) k'],
  ['long', 'pivot k x sum id'],
  ['long', 'derive s = sequence(1, k * 900)'],
  ['long', 'sql select list(u) from input'],
  ['long', 'describe'],
  ['long', 'chart scatter id x'],
  ['long', 'problems'],
  ['long', 'duplicates u'],
  ['long', 'separate u - a b'],
  ['long', 'to_number u'],
  ['long', 'sort u order=natural'],
  ['long', 'split_df u'],
  ['long', 'filter id >= 0', 'rows'],
  ['long', 'filter id >= 0', 'arrow'],
  ['texts', 'sort t'],
  ['texts', "head 150000 | derive w = split(t, ' ') | drop t | explode w"],
  ['texts', "derive t = replace(t, ' ', t)"],
  ['texts', 'filter id >= 0', 'rows'],
  ...['csv', 'parquet', 'json', 'html'].map(format => ['texts', 'filter id >= 0', format]),
  ['wide', 'sort v5 desc'],
  ['wide', 'unpivot'],
  ['wide', 'problems'],
  ['wide', 'derive each v* = round(_, 1)'],
  ['wide', 'filter v0 >= 0', 'rows']
];

async function read(result, how) {
  if (!(result instanceof lq.DataFrame)) return;
  if (how === 'rows') await result.rows();
  else if (how) await lq.save(result, `result.${how}`);
  else await result.materialize();
}

async function runCase([table, steps, how]) {
  const error = await lq
    .query(`from ${table}.parquet | ${steps}`)
    .then(result => read(result, how))
    .catch(thrown => thrown);
  const next = await (await lq.query('from long.parquet | filter id < 5')).count();
  const peak = Math.round(process.resourceUsage().maxRSS / 1000);
  console.log(JSON.stringify({ code: error?.finding?.code, message: error?.message, next, peak }));
}

async function makeTables() {
  for (const [name, sql] of Object.entries(TABLES))
    await execute(`COPY (${sql}) TO '${name}.parquet' (ROW_GROUP_SIZE 10000)`);
}

/** This process stays small, since a child's peak memory starts at its parent's. */
function inChild(call, env) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [`--max-old-space-size=${HEAP_MB}`, '-e', `require(process.argv[1]).${call}`, __filename],
    { encoding: 'utf8', env: { ...process.env, ...env } }
  );
  assert.equal(status, 0, `${call}: ${stderr}`);
  return stdout;
}

module.exports = () => {
  inChild('makeTables()');
  for (const each of CASES) {
    const what = each.join(', ');
    const stdout = inChild(`runCase(${JSON.stringify(each)})`, {
      LIQUER_MEMORY_LIMIT: `${LIMIT_MB}MB`
    });
    const { code, message, next, peak } = JSON.parse(stdout);
    console.log(`✓ ${what}: ${code ?? message ?? 'done'}, ${peak} MB`);
    if (message) assert.match(code, /^(out-of-memory|out-of-disk|result-too-large)$/, message);
    if (code?.startsWith('out-of') && !each[2])
      assert(message.includes(each[1].split(' | ').at(-1).split(' ')[0]), message);
    assert.equal(next, 5);
    assert(
      peak <
        LIMIT_MB + MARGIN_MB + (each[2] === 'rows' || code === 'result-too-large' ? HEAP_MB : 0),
      'That is too much memory'
    );
  }
};
Object.assign(module.exports, { makeTables, runCase });
