// Runs every case in conformance/*.json. A case is one of:
//   {parse, canonical}  the query's canonical text; null means a syntax error
//   {token, encoded}    a token, encoded and decoded
//   {query} or {args}   `liquer eval QUERY` or `liquer ARGS…`, among its `files` and the sample files
// The last kind expects a `table`, `text`, `json`, `contains`, or an `error` pattern. Standard error
// must also match `warns`, and a refusal that matches `or_error` is as good as the result.
import fs from 'node:fs';
import path from 'node:path';
import { format } from 'node:util';
import iconv from 'iconv-lite';
import { createEngine, decodeToken, encodeToken, parse, QuerySyntaxError } from '..';
import { main } from '../cli/main';
import { readConfig } from '../setup/config';
import { setDefaultEngine } from '../setup/default-engine';
import { expectCells } from './cells';
import { sample, SAMPLES, workspace } from './workspace';

const CASES = path.join(__dirname, 'conformance');
const SAMPLE_NAMES = fs.readdirSync(SAMPLES).filter(name => /\.[ct]sv$/.test(name));
/** A message repeats the query over a line of carets. That must not satisfy a pattern. */
const ECHO = /^.*\n *\^+ *$/gm;

/** A file is a string, {text, encoding}, {base64}, or {head, row, times, tail} with {i} from 1. */
function bytesOf(spec) {
  if (typeof spec === 'string') return spec;
  if ('base64' in spec) return Buffer.from(spec.base64, 'base64');
  const rows = () =>
    Array.from({ length: spec.times }, (_, index) => spec.row.replaceAll('{i}', index + 1));
  const { text = spec.head + rows().join('') + spec.tail, encoding = 'utf-8' } = spec;
  return iconv.encode(text, encoding.replace(/-sig$/, ''), {
    addBOM: /^utf-(8-sig|16|32)$/.test(encoding)
  });
}

/** Patterns give their flags as Python does: (?i) at the start, or (?s:…) around a part. */
function patternOf(source) {
  const [, flags = '', rest] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(source);
  const anyCharacter = part => part.replace(/(?<!\\)\./g, '[^]');
  return new RegExp(
    rest.replace(/\(\?s:([^()]*)\)/g, (_, part) => `(?:${anyCharacter(part)})`),
    flags
  );
}

/** Run the command line in this process, which is many times quicker than starting it. */
async function liquer(cwd, words) {
  const [printed, said, home] = [[], [], process.cwd()];
  jest
    .spyOn(process.stdout, 'write')
    .mockImplementation(chunk => !!printed.push(Buffer.from(chunk)));
  jest
    .spyOn(console, 'log')
    .mockImplementation((...all) => printed.push(Buffer.from(`${format(...all)}\n`)));
  jest.spyOn(console, 'error').mockImplementation((...all) => said.push(`${format(...all)}\n`));
  // It listens for signals and a closed pipe, to end the process.
  jest.spyOn(process, 'once').mockReturnThis();
  jest.spyOn(process.stdout, 'on').mockReturnThis();
  try {
    process.chdir(cwd);
    setDefaultEngine(createEngine({ ...readConfig(cwd), cwd }));
    await main(words);
    return { failed: !!process.exitCode, out: String(Buffer.concat(printed)), err: said.join('') };
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    jest.restoreAllMocks();
  }
}

async function checkCommand(known) {
  const words = known.args ?? ['eval', known.query];
  const samples = SAMPLE_NAMES.filter(name => words.join(' ').replaceAll('~_', '-').includes(name));
  const own = Object.entries(known.files ?? {}).map(([name, spec]) => ({ [name]: bytesOf(spec) }));
  const files = Object.assign({}, ...samples.map(sample), ...own);
  const { cwd } = workspace(files);
  const { failed, out, err } = await liquer(cwd, words);
  const said = err.replace(ECHO, '').replaceAll(cwd, '');

  // Such a message repeats the file's name, and so matches many patterns by chance.
  for (const name of Object.keys(files)) expect(said).not.toContain(`No file "${name}"`);
  const refusal = known.error ?? (failed ? known.or_error : undefined);
  if (refusal) {
    expect(err).not.toContain('\n    at ');
    expect({ failed, said }).toEqual({
      failed: true,
      said: expect.stringMatching(patternOf(refusal))
    });
    return;
  }
  expect({ failed, said }).toEqual({
    failed: false,
    said: expect.stringMatching(patternOf(known.warns ?? ''))
  });
  if ('table' in known) expectCells(out, known.table);
  else if ('json' in known) expect(JSON.parse(out)).toEqual(known.json);
  else if ('contains' in known) expect(out).toContain(known.contains);
  else expect(out.replace(/\n+$/, '')).toBe(known.text.replace(/\n+$/, ''));
}

async function check(known) {
  if ('token' in known)
    expect([encodeToken(known.token), decodeToken(known.encoded)]).toEqual([
      known.encoded,
      known.token
    ]);
  else if (!('parse' in known)) await checkCommand(known);
  else if (known.canonical === null) expect(() => parse(known.parse)).toThrow(QuerySyntaxError);
  else expect(parse(known.parse).encode()).toBe(known.canonical);
}

const titleOf = known =>
  known.name ?? known.query ?? known.args?.join(' ') ?? known.parse ?? `token ${known.encoded}`;

describe.each(fs.readdirSync(CASES).filter(name => name.endsWith('.json')))('%s', name => {
  const cases = JSON.parse(fs.readFileSync(path.join(CASES, name), 'utf8'));
  test.each(cases.map(known => [titleOf(known), known]))('%s', (_, known) => check(known));
});
