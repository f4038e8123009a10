import { gzipSync } from 'node:zlib';
import { Content } from '../..';
import { workspace } from '../../__tests__/workspace';
import { HeldLog } from '../../runtime/log';
import { readDataFrame } from '../read';

const FILE = 'untidy.csv';
const TABLE = 'a,b,c\n1,2,3\n4,5,6\n7,8,9\n';
const latin1 = text => Buffer.from(text, 'latin1');

/** A code, a file that gives it, and the reading options. */
const UNTIDY = [
  ['title-lines', `Prices of May\n${TABLE}`],
  ['comment-lines', `# by hand\n${TABLE}`],
  ['second-header-row', 'a,b\nkg,m\n1,2\n3,4\n'],
  ['maybe-no-header', '1,2\n3,4\n'],
  ['no-header', '1.5  2.5\n3.5  4.5\n'],
  ['repeated-names', 'a,a\n1,2\n'],
  ['line-break-in-name', '"a\nb",c\n1,2\n'],
  ['row-names', 'a;b\nx;1;2\ny;3;4\n'],
  ['separator', 'a;b\n1;2\n'],
  ['ambiguous-separator', 'a;b,c\nx;y,z\n'],
  ['short-rows', 'a,b,c\n1,2\n4,5,6\n'],
  ['short-rows', gzipSync('a,b,c\n1,2\n4,5,6\n')],
  ['long-rows', `${TABLE}1,2,3,\n4,5,6\n`],
  ['skipped-rows', `${TABLE}1,2,3,4\n`, { bad: 'skip' }],
  ['stray-quote', 'a,b\n"x"y,2\n'],
  ['backslash-escapes', 'a,b\n"x\\"y",2\n'],
  ['trimmed-spaces', 'a,b\n x ,2\n'],
  ['footer', TABLE, { footer: 1 }],
  ['footnotes', `${TABLE}Source: a survey,,\n`],
  ['total-row', 'a,b\nx,1\ny,2\nTotal,3\n'],
  ['repeated-header', TABLE + TABLE],
  ['encoding', Buffer.from(`\ufeff${TABLE}`, 'utf16le')],
  ['guessed-encoding', latin1('a,b\nZürich,1\n')],
  ['mixed-encoding', Buffer.concat([Buffer.from('a\nGenève\nNîmes\n'), latin1('Zürich\n')])],
  ['ambiguous-dates', 'a,b\n01/02/2024,1\n'],
  ['ambiguous-decimal-mark', 'a,b\n"1,234",1\n'],
  ['decimal-comma', 'a,b\n"3,10",1\n'],
  ['list-or-number', 'a,b\n"101,102,103",1\n104,2\n'],
  ['merged-codes', 'a,b\n250.1,1\n250.10,2\n'],
  ['unusual-spelling', 'a,b\n31/01/24,1\n'],
  ['read-as-missing', 'a,b\n#DIV/0!,1\n2,2\n'],
  ['missing-word-in-text', 'a,b\nNA,1\nx,2\n'],
  ['serial-dates', 'date,b\n45000,1\n'],
  ['numbers-as-text', `${TABLE}x,1,2\n`],
  ['dates-as-text', 'a,b\n2024-01-31,1\nsoon,2\n'],
  ['numbers-with-units', 'a,b\n3 kg,1\n4 kg,2\n']
].map(([code, data, options = {}]) => [code, data, options]);

async function logOf(data, options) {
  const log = new HeldLog();
  await readDataFrame(Content.fromBytes(Buffer.from(data), FILE), undefined, options, log);
  return log.entries;
}

test.each(UNTIDY)('%s is found, and each message has its finding', async (code, data, options) => {
  const entries = await logOf(data, options);
  expect(entries.map(entry => entry.finding?.code)).toContain(code);
  for (const { kind, message, finding } of entries) {
    if (kind === 'warn') expect(finding.code).not.toBe('custom');
    const namesFile = message.includes(FILE);
    expect(finding?.file).toBe(namesFile ? FILE : undefined);
    expect(message.lastIndexOf(FILE)).toBe(namesFile ? 0 : -1);
  }
});

test.each([
  ['too-many-fields', `${TABLE}1,2,3,4\n`, 5, ['bad=skip']],
  ['unclosed-quote', `${TABLE}1,"2,3\n`, 5, ['bad=skip', 'quote=none']],
  ['unclosed-quote', 'a,"b\n', 1, ['bad=skip', 'quote=none']]
])('the error %s has its line and the options that it names', async (code, data, line, options) => {
  await expect(logOf(data, {})).rejects.toMatchObject({
    finding: { code, file: FILE, line, options }
  });
});

test.each([
  ['net weight', '3 kg', 'float'],
  ['due date', '45000', 'date']
])('the step that is offered for "%s" runs', async (name, value, type) => {
  const data = `${name},b\n${value},1\n`;
  const [{ finding }] = await logOf(data, {});
  expect(finding.column).toBe(name);
  const { types } = workspace({ [FILE]: data });
  expect((await types(`from ${FILE} | ${finding.steps[0]}`))[0]).toBe(type);
});
