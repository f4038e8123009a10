import fs from 'node:fs';
import { Tokenizer } from '../formats/csv/tokenizer';
import files from './conformance/files.json';
import queries from './conformance/queries.json';
import { sample, SAMPLES, workspace } from './workspace';

function bytesOf(spec) {
  if (typeof spec === 'string') return spec;
  const rows = () =>
    Array.from({ length: spec.times }, (_, index) => spec.row.replace('{i}', index + 1));
  const text = spec.text ?? spec.head + rows().join('') + spec.tail;
  if (spec.encoding === 'cp1252') return Buffer.from(text, 'latin1');
  return spec.encoding
    ? Buffer.from(`\ufeff${text}`, spec.encoding === 'utf-16' ? 'utf16le' : 'utf8')
    : text;
}

/** Numbers are compared to nine digits; codes such as 007 stay text. */
const comparable = cell =>
  /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/.test(cell) ? Number(cell).toPrecision(9) : (cell ?? '');

test.each([...queries, ...files].map(known => [known.name ?? known.query, known]))(
  '%s',
  async (_, known) => {
    const samples = fs
      .readdirSync(SAMPLES)
      .filter(name => known.query.replaceAll('~_', '-').includes(name));
    const own = Object.entries(known.files ?? {}).map(([name, spec]) => [name, bytesOf(spec)]);
    const output = workspace(Object.assign(Object.fromEntries(own), ...samples.map(sample))).text(
      known.query
    );

    if ('error' in known)
      return expect(output).rejects.toThrow(new RegExp(known.error.replace('(?i)', ''), 'i'));
    if ('json' in known) return expect(JSON.parse(await output)).toEqual(known.json);
    if ('contains' in known) return expect(await output).toContain(known.contains);
    if ('text' in known) return expect((await output).trimEnd()).toBe(known.text.trimEnd());
    const lines = new Tokenizer({ separator: ',', quote: '"', trims: false }, '').push(
      await output,
      true
    );
    expect(lines.map(line => line.cells.map(comparable))).toEqual(
      known.table.map(row => row.map(comparable))
    );
  }
);
