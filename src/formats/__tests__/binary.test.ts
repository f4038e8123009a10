import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { workspace } from '../../__tests__/workspace';

const bytes = text => Buffer.from(text, 'latin1');
const noise = Buffer.concat(
  Array.from({ length: 8 }, (_, n) => createHash('sha256').update(`${n}`).digest())
);

test.each([
  ['PNG image', bytes('\x89PNG\r\n\x1a\n')],
  ['PNG image', gzipSync(bytes('\x89PNG\r\n\x1a\n'))],
  ['JPEG image', bytes('\xff\xd8\xff\xe0')],
  ['PDF document', bytes('%PDF-1.4\n1 0 obj\n')],
  ['HDF5 file', bytes(`${' '.repeat(512)}\x89HDF\r\n\x1a\n`)],
  ['ROOT file', bytes('root\0\0\xf4\x2a')],
  ['pickle', bytes('\x80\x04\x95')],
  ['NumPy array', bytes('\x93NUMPY\x01\0')],
  ['NumPy arrays', zipSync({ 'a.npy': noise })],
  ['Stata file', bytes('<stata_dta><header>')],
  ['Stata file', bytes('r\x02\x01\0')],
  ['SPSS file', bytes('$FL2@(#) SPSS')],
  ['ORC file', bytes('ORC\n\x06\0\0\x12\x04')],
  ['Avro file', bytes('Obj\x01\x04')],
  ['DuckDB database', bytes('12345678DUCK@\0\0\0\0\0\0\0\x03')],
  ['7z archive', bytes("7z\xbc\xaf'\x1c")],
  ['Word document', zipSync({ '_rels/.rels': noise, 'word/document.xml': noise })],
  ['executable', bytes('\x7fELF')],
  ['unknown kind', noise],
  ['unknown kind', Buffer.alloc(100)],
  ['unknown kind', Buffer.from(Float64Array.of(1.5, 2.5, 3.5).buffer)],
  ['unknown kind', Buffer.from(Int16Array.from({ length: 200 }, (_, n) => n).buffer)]
])('a %s is refused, whatever its name', async (kind, data) => {
  const { text } = workspace({ f: data, 'f.csv': data, 'f.json': data, 'f.db': data });
  for (const name of ['f', 'f.csv', 'f.json', 'f.db'])
    await expect(text(`from ${name}`)).rejects.toThrow(new RegExp(`(?=.*binary file).*${kind}`));
});

test.each([
  ['f.csv', bytes('<stata_dta><header>'), 'pd.read_stata("f.csv")'],
  ['f.zip', zipSync({ 'a.csv': bytes('$FL2@(#) SPSS') }), 'pd.read_spss("a.csv")'],
  ['f.sas7bdat', noise, 'pd.read_sas("f.sas7bdat", format="sas7bdat"'],
  ['f.por', bytes(`${'@'.repeat(40)}ASCII SPSS PORT FILE`), 'pyreadstat.read_por("f.por")'],
  ['f.xpt', bytes('HEADER RECORD*******LIBRARY'), 'format="xport"']
])('the error for %s says how pandas reads it', (name, data, advice) =>
  expect(workspace({ [name]: data }).text(`from ${name}`)).rejects.toThrow(advice)
);

const utf32 = text => Buffer.from(Uint32Array.from(text, letter => letter.codePointAt(0)).buffer);

test.each([
  ...['ORC', 'root', 'MZ', 'BMI', 'BZh9', 'ID3', 'Obj', 'CDF'].map(name => [
    Buffer.from(`${name},v\nx,1\n`),
    ''
  ]),
  [Buffer.from('\ufeffимя,v\nИван,1\n', 'utf16le'), ''],
  [Buffer.from('\ufeff名前,v\n太郎,1\n', 'utf16le').swap16(), ''],
  [Buffer.from('k,v\nx,1\n', 'utf16le'), ''],
  [utf32('\ufeffk,v\nx,1\n'), ''],
  [utf32('k,v\nx,1\n'), 'encoding=utf-32le'],
  [bytes('k,v\n\xc8\xe2\xe0\xed,1\n'), ''],
  [bytes('k,v\n\x1b[1mx\x02,1\n'), ''],
  [bytes('k,v\nx\0\0\0,1\n'), '']
])('text %# still opens', async (data, option) =>
  expect(await workspace({ 'f.db': data }).text(`from f.db ${option} | select v`)).toBe('v\n1\n')
);
