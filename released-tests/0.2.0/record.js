// The folder and the form in which answers.json was recorded.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { lq, root } = require('../surface');

const SAMPLES = [
  'stocks.csv',
  'seattle-weather.csv',
  'birdstrikes.csv',
  'penguins.json',
  'airports.csv',
  'unemployment.tsv'
];

/** Moves to a new folder that holds the samples and the stored files. */
function enterFolder() {
  const temp = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-released-'));
  for (const name of SAMPLES)
    fs.copyFileSync(
      path.join(root, 'node_modules/vega-datasets/data', name),
      path.join(temp, name)
    );
  fs.cpSync(path.join(__dirname, 'stored'), temp, { recursive: true });
  process.chdir(temp);
  return temp;
}

/** A query's result as text, with long floats cut to ten digits. */
async function answerOf(query) {
  const chunks = [];
  for await (const chunk of (await (await lq.evaluate(query)).serialize()).body)
    chunks.push(Buffer.from(chunk));
  return String(Buffer.concat(chunks)).replace(/\d+\.\d{9,}/g, n =>
    Number(Number(n).toPrecision(10))
  );
}

module.exports = { enterFolder, answerOf };
