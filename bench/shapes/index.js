// Every verb on every shape of table, beside Polars. cases.js says what is run, make.py writes the
// tables, capped.js watches the two workers, and report.js prints the figures.
const fs = require('node:fs');
const path = require('node:path');
const { fail, run, step } = require('../../scripts/lib/run');
const { FOLDER, PEER_PYTHON } = require('../measure');
const { CappedWorker } = require('./capped');
const { report } = require('./report');

const HOME = path.join(FOLDER, 'shapes');

/** A shape that `grows` is also run with a tenth of those rows, columns or files. */
const SHAPES = {
  long: { rows: 1_000_000, columns: 15, grows: 'rows' },
  wide: { rows: 3000, columns: 2000, grows: 'columns' },
  sparse: { rows: 50_000, columns: 250 },
  files: { rows: 500_000, columns: 10, files: 1000, grows: 'files' },
  nested: { rows: 400_000, columns: 9, extension: 'jsonl' },
  times: { rows: 1_000_000, columns: 7 },
  keys: { rows: 1_000_000, columns: 7 }
};

/** The two sides must agree on the count of rows, and on the sums of these columns. */
const SUMMED = ['temp_max', 'wind', 'count', 'range', 'x'];

/** Writes a table's files unless they are there, and gives their path or pattern. */
function prepare(shape, { rows, columns, files = 1, extension = 'csv' }) {
  const name = [shape, rows, columns, files].join('_');
  const stamp = `build/bench/shapes/.${name}`;
  step(name, { stamp, inputs: ['bench/shapes/make.py'] }, () => {
    const folder = path.join(HOME, name);
    fs.rmSync(folder, { recursive: true, force: true });
    const words = [shape, rows, columns, files, folder].map(String);
    run(PEER_PYTHON, [path.join(__dirname, 'make.py'), ...words]);
  });
  return `${name}/${files > 1 ? '*' : '0000'}.${extension}`;
}

/** One side's figures by case, after those for opening the table. */
async function measureSide(command, open, cases) {
  const worker = new CappedWorker(command, HOME, { open, summed: SUMMED });
  const figures = { open: await worker.open() };
  for (const [name, query] of cases)
    figures[name] = await worker.ask({ name, query, summed: SUMMED });
  await worker.close();
  return figures;
}

async function measureShape(shape, size, cases) {
  const node = [process.execPath, '--expose-gc', path.join(__dirname, 'worker.js')];
  const { grows, files = 1 } = size;
  const open = prepare(shape, size);
  const ours = await measureSide(node, open, cases);
  // What LiQuer refuses, such as a pivot to a million columns, Polars is not asked.
  const answered = cases.filter(([name]) => ours[name].ms !== undefined);
  const polars = await measureSide(
    [PEER_PYTHON, path.join(__dirname, 'worker.py')],
    open,
    answered
  );
  const tenth = { ...size, [grows]: size[grows] / 10 };
  // Files keep their size, so a tenth of them hold a tenth of the rows.
  if (files > 1) tenth.rows /= 10;
  const small = grows ? await measureSide(node, prepare(shape, tenth), answered) : {};
  return Object.keys(ours).map(name => ({
    shape,
    name,
    grows,
    ours: ours[name],
    polars: polars[name] ?? {},
    small: small[name]
  }));
}

/** `names` are cases and shapes, to run only those. `--quick` takes a tenth of the rows. */
module.exports = async function shapes({ names, flags }) {
  const { casesFor } = require('./cases');
  const named = names.filter(name => name in SHAPES);
  const verbs = names.filter(name => !(name in SHAPES));
  const known = new Set(Object.keys(SHAPES).flatMap(shape => [...casesFor(shape).keys()]));
  if (verbs.some(name => !known.has(name)))
    fail(
      `The shapes are ${Object.keys(SHAPES).join(', ')}. The cases are ${[...known].join(', ')}.`
    );
  // An example may name another sample file.
  if (!fs.existsSync(path.join(HOME, 'data')))
    run(process.execPath, ['bin/liquer.js', 'examples', HOME], { quiet: true });
  const results = [];
  for (const shape of named.length > 0 ? named : Object.keys(SHAPES)) {
    const size = { ...SHAPES[shape] };
    if (flags.includes('--quick')) size.rows /= 10;
    const cases = [...casesFor(shape)].filter(([name]) => !verbs.length || verbs.includes(name));
    if (cases.length > 0) results.push(...(await measureShape(shape, size, cases)));
  }
  fs.writeFileSync(path.join(HOME, 'figures.json'), JSON.stringify(results));
  report(results, { clock: flags.includes('--cpu') ? 'cpu' : 'ms', listsAll: names.length > 0 });
};
