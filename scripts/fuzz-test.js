// Feeds our parsers seeded text that repeats a random unit. Fails on a crash, or on time that grows
// much faster than the text. It reads the clock, so it is not part of `npm test`.
// A number sets how many cases each gets, and `parsers`, `readers` or `binary` runs only that part.
const fs = require('node:fs');
const fc = require('fast-check');
require('./lib/build').build();
const { fuzzBinaryFormats } = require('./fuzz/binary');
const { fail, runNode } = require('./lib/run');
const { cursorIn } = require('../lib/query/editing/cursor');
const { LiquerError } = require('../lib/base/errors');
const { cellTokens } = require('../lib/query/editing/cell-tokens');
const { queryTokens } = require('../lib/query/editing/highlight');
const { cellSource, shownText } = require('../lib/query/editing/spelling');
const { fillHoles } = require('../lib/query/holes');
const { scanPlain } = require('../lib/query/plain-scanner');
const { queryOfLines } = require('../lib/kernel-bridge/cells/query-lines');
const { parseCell } = require('../lib/query/editing/magics');
const { parse } = require('../lib/query/parser');
const { stepsOf } = require('../lib/query/steps');
const { splitTemplate } = require('../lib/query/template');
const { parseFormula } = require('../lib/dataframe/formula/parser');
const { Tokenizer } = require('../lib/formats/csv/tokenizer');
const { compiledModule } = require('../lib/formats/columns/wasm');
const { sampleRows } = require('../lib/formats/json/scanner');
const { scratchPath } = require('../lib/runtime/files/scratch');
const {
  literalQueries,
  sqlParts,
  sqlToTypeScript,
  toTypeScript
} = require('../lib/kernel-bridge/cells/translate');
const { namesInComments, parseTables } = require('../lib/conditions/text');

const QUERY = 'a / - ~ ~X~ ~E ~X~/ -R -R/ /-/ . a.csv % %4 _ 1'.split(' ');
const CODE = [...QUERY, ...'%lq ${ } { ` " \' // /* */ = \\ [ ; # $'.split(' '), ' ', '\n', '%lq '];
const PLAIN = [
  ...'a|()\'"#=. \n[-',
  '||',
  ' | ',
  'a ',
  'a\n',
  '(a ',
  '(| ',
  'filter ',
  'derive ',
  'sql '
];
const PLAIN_STARTS = ['a ', 'filter ', 'derive a = ', 'sql ', 'a (b '];
const LINES = ['a\n', '${a}', '${a}\n', '%lq ${a}\n', '$a$ ', 'let a = %lq a\n'];
const CELL_STARTS = ['', '%lq ', 'x = %lq ', '%%lq\n', '%%lq_sql\n', '%%lq_template\n', '%x '];
const PLAIN_CELL_STARTS = ['%lq a ', '%lq filter ', '%%lq\na b\n', '%%lq\nfilter '];
const TEXT = ['TABLE', 'TABLE T ', '#', ',', '"', '\\', '1', '-', ':', 'a', ' ', '\n', '\r'];
const JSON_TEXT = [
  ...'[ ] { } , : " \\ 1 0. e - 1.50, null, {}, [1], "a":1, {"a": \\u00e9 \\ud83d é'.split(' '),
  ...[' ', '\n', '{"a":1e3}\n']
];
const JSON_STARTS = ['[', '[{', '[{"a":[', '["'];

/** `opening` is where the list of rows opens. JSON lines have none. */
function scanJson(text, opening) {
  const file = scratchPath();
  const descriptor = fs.openSync(file, 'w+');
  try {
    const size = fs.writeSync(descriptor, text);
    const settings = { opening, overlap: 64 };
    const span = { settings, size, start: 0, startsRecord: true, limit: size };
    sampleRows({ wasmModule: compiledModule(), missingWords: [] }, span, descriptor);
  } finally {
    fs.closeSync(descriptor);
    fs.rmSync(file);
  }
}

function translate(code) {
  const cell = parseCell(code);
  if (cell.kind === 'sql') sqlToTypeScript(sqlParts(code, cell), '');
  if (cell.kind !== 'code' && cell.kind !== 'query') return;
  literalQueries(code, cell);
  toTypeScript(code, cell);
}

const VALUE = { kind: 'text', text: "a' |" };

function fill(text) {
  const texts = text.split('$');
  fillHoles(
    texts,
    texts.slice(1).map(() => VALUE)
  );
}

function join(text) {
  const lines = text.split('\n').map(line => line.split(/(\$)/));
  queryOfLines(
    lines,
    () => VALUE,
    () => false
  );
}

/** Each parser, the pieces that its text is made of, and how that may start. */
const PARSERS = {
  query: [text => stepsOf(parse(text)).at(-1)?.prefix(), QUERY],
  'query colours': [queryTokens, QUERY],
  'query cursor': [text => cursorIn(text, text.length), QUERY],
  'plain scanner': [scanPlain, PLAIN, PLAIN_STARTS],
  'plain query': [text => parse(text).format(), PLAIN, PLAIN_STARTS],
  'plain colours': [queryTokens, PLAIN, PLAIN_STARTS],
  'plain cursor': [text => cursorIn(text, text.length), PLAIN, PLAIN_STARTS],
  'shown query': [text => cellSource(shownText(text)), QUERY, ['a/', 'sql-%0A']],
  holes: [fill, [...PLAIN, '$', '$ '], PLAIN_STARTS],
  'lines with holes': [join, [...PLAIN, '$', '$\n'], PLAIN_STARTS],
  'plain magics': [
    text => [translate(text), cellTokens(text)],
    [...PLAIN, '${a}', '${', ' //'],
    PLAIN_CELL_STARTS
  ],
  magics: [translate, [...CODE, ...LINES], CELL_STARTS],
  'magic colours': [cellTokens, [...CODE, ...LINES], CELL_STARTS],
  template: [splitTemplate, [...QUERY, '$', '$$', ' ', '\n']],
  'template in braces': [
    text => splitTemplate(text, { prefix: '{{', suffix: '}}' }),
    [...QUERY, '{', '{{', '}}', ' ']
  ],
  formula: [parseFormula, [...'a1.e+-*(),\'"[]` ']],
  'delimited text': [
    text => new Tokenizer({ separator: ',', quote: '"', trims: true }, '').push(text, true),
    TEXT
  ],
  JSON: [text => scanJson(`${text}1]`, 0), JSON_TEXT, JSON_STARTS],
  'JSON lines': [scanJson, JSON_TEXT, ['', '{', '{"a":[']],
  'conditions text': [text => parseTables(text, '').map(namesInComments), TEXT, ['', 'TABLE T\n']]
};

const WORDS = process.argv.slice(2);
const CASES = Number(WORDS.find(Number) ?? 400);
const [SHORT, LONG] = [12_000, 96_000];
/** Linear time grows 8-fold, and quadratic time 64-fold. */
const MAX_GROWTH = 24;
const NOTICED_MS = 300;

function timeOf(read, text) {
  const start = performance.now();
  try {
    read(text);
  } catch (error) {
    if (!(error instanceof LiquerError)) throw error;
  }
  return performance.now() - start;
}

function faultOf(read, [start, before, unit, after]) {
  const at = length => timeOf(read, start + before + unit.repeat(length / unit.length) + after);
  try {
    const isSlow = () => at(LONG) > Math.max(NOTICED_MS, MAX_GROWTH * at(SHORT));
    // Three times, since a pause for garbage collection can look the same.
    return isSlow() && isSlow() && isSlow() ? 'time grows too fast' : undefined;
  } catch (error) {
    return String(error);
  }
}

function fuzzParser([name, [read, pieces, starts = ['']]]) {
  const text = minLength =>
    fc.array(fc.constantFrom(...pieces), { minLength, maxLength: 3 }).map(list => list.join(''));
  const parts = fc.tuple(fc.constantFrom(...starts), text(0), text(1), text(0));
  let fault;
  const single = starts.flatMap(start => pieces.map(unit => [start, '', unit, '']));
  const found = [...single, ...fc.sample(parts, { seed: 1, numRuns: CASES, unbiased: true })].find(
    sample => (fault = faultOf(read, sample))
  );
  console.log(found ? `✗ ${name}: ${fault} for ${JSON.stringify(found)}` : `✓ ${name}`);
  if (found) process.exitCode = 1;
}

/** The readers' property tests, with many more cases than `npm test` gives them. */
function fuzzReaders() {
  process.env.LIQUER_FUZZ_RUNS ??= String(Math.ceil((3 * CASES) / 40));
  runNode('jest/bin/jest.js', ['src/formats/.*scanner.test', 'src/formats/json/.*read.test']);
}

const PARTS = {
  parsers: () => Object.entries(PARSERS).forEach(fuzzParser),
  readers: fuzzReaders,
  binary: () => fuzzBinaryFormats(CASES * 5)
};
const named = WORDS.filter(word => !Number(word));
if (!named.every(name => Object.hasOwn(PARTS, name)))
  fail(`The parts are ${Object.keys(PARTS).join(', ')}.`);
void (async () => {
  for (const name of named.length > 0 ? named : Object.keys(PARTS)) await PARTS[name]();
})();
