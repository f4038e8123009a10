// Starts a Trino coordinator and worker, and tries the library, a notebook and a lost worker on them.
const assert = require('node:assert');
const { setUp } = require('./lib/jupyter');
const { run, runNode } = require('./lib/run');

async function loseWorker(cluster) {
  const lq = require('../lib');
  const engine = lq.createEngine({
    sources: { tpch: new lq.Trino({ url: cluster.url, catalog: 'tpch' }) }
  });
  let killed;
  const onProgress = ({ message }) => {
    if (/[\d,]{7,} rows read/.test(message)) killed ??= cluster.killWorker();
  };
  const long = 'table_from-tpch-sf100.lineitem/plotly_chart-histogram-quantity';
  const failure = await engine.evaluate(long, { onProgress }).catch(error => error);
  await killed;
  console.log(`With the worker killed: ${failure.message}`);
  assert.match(failure.message, /lost a worker/);
  await cluster.startWorker();
  const counted = (await engine.evaluate('table_from-tpch-tiny.lineitem/count')).get();
  assert.deepEqual(await counted.rows(), [{ count: 60175 }]);
  console.log('✓ With the worker back, the next query works');
}

async function main() {
  setUp({ forTests: true });
  console.log('… Starting Trino');
  const cluster = await require('./lib/trino').startCluster();
  try {
    const env = {
      LIQUER_TRINO_URL: cluster.url,
      LIQUER_TRINO_SECURE: JSON.stringify(cluster.secure),
      NODE_EXTRA_CA_CERTS: cluster.secure.authority
    };
    runNode('jest/bin/jest.js', ['--testRegex', String.raw`trino\.cluster\.ts$`], { env });
    run(process.execPath, ['scripts/test.js', 'ui', 'cluster'], { env });
    await loseWorker(cluster);
  } finally {
    await cluster.stop();
  }
}

void main();
