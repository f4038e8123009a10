// Recognises binary files that we cannot read, so that they get a clear error and are not read as
// CSV.
import { isUtf8 } from 'node:buffer';
import { LiquerError } from '../base/errors';
import { extensionOf } from '../base/mime';
import type { Content } from '../runtime/content';

const HEAD_BYTES = 8192;
const EXPORT_ADVICE = 'Save its table as Parquet or CSV first.';
const UNPACK_ADVICE =
  'Unpack it first; zip, tar, gzip, Zstandard, bzip2 and xz are read as they are.';

const hex = (text: string): string => Buffer.from(text, 'latin1').toString('hex');
const starts = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join('|')})`);
const after = (bytes: number, text: string): string => `.{${2 * bytes}}${hex(text)}`;

/** Advice that needs the file's path is a function of it. */
type Advice = string | ((path: string) => string);
type Kind = readonly [kind: string, signature: RegExp, advice?: Advice];

/** pandas cannot write an SPSS file's table as Parquet, so this offers CSV. */
const inPython = (code: string, needs = ''): string =>
  `In a Python notebook, run ${code}${needs && `, which needs the package ${needs}`}. ` +
  'Then start the query with var df, or save the table with df.to_csv("table.csv", index=False).';
const withPandas =
  (reader: string, options = '', needs = '') =>
  (path: string): string =>
    inPython(`import pandas as pd; df = pd.${reader}(${JSON.stringify(path)}${options})`, needs);
const PORTABLE_ADVICE = (path: string): string =>
  inPython(`import pyreadstat; df, _ = pyreadstat.read_por(${JSON.stringify(path)})`);
const STATA_ADVICE = withPandas('read_stata');
const SPSS_ADVICE = withPandas('read_spss', '', 'pyreadstat');
// Without an encoding pandas gives bytes, and without a format it goes by the extension.
const SAS_ADVICE = withPandas('read_sas', ', format="sas7bdat", encoding="infer"');
const XPORT_ADVICE = withPandas('read_sas', ', format="xport", encoding="latin1"');

/** Patterns over a file's first bytes, in hexadecimal, that no text file matches. */
const CERTAIN_SIGNATURES: readonly Kind[] = [
  ['a PNG image', starts('89504e47')],
  ['a JPEG image', starts('ffd8ff')],
  ['a GIF image', starts(hex('GIF87a'), hex('GIF89a'))],
  ['a TIFF image', starts('49492[ab]00', '4d4d002[ab]')],
  ['a PDF document', starts(hex('%PDF-'))],
  ['an HDF5 file', starts('(.{1024}|.{2048}|.{4096})?894844460d0a1a0a'), EXPORT_ADVICE],
  ['an HDF4 file', starts('0e031301'), EXPORT_ADVICE],
  ['a NetCDF file', starts(`${hex('CDF')}0[125]`), EXPORT_ADVICE],
  ['a ROOT file', starts(`${hex('root')}00`), EXPORT_ADVICE],
  ['a FITS file', starts(hex('SIMPLE  =    ')), EXPORT_ADVICE],
  ['a MATLAB file', starts(hex('MATLAB 5.0 MAT-file')), EXPORT_ADVICE],
  [
    'a Python pickle',
    starts('800[2-5]', ...['ccopy_reg\n', '(dp0\n', '(lp0\n'].map(hex)),
    EXPORT_ADVICE
  ],
  ['a NumPy array (npy)', starts(`93${hex('NUMPY')}`), EXPORT_ADVICE],
  ['an R data file', starts(`${hex('RD')}(58|41)3[23]0a`, '580a0000000[23]'), EXPORT_ADVICE],
  ['a Stata file', starts(hex('<stata_dta>'), '(6[6-9a-f]|7[0-3])0[12]0100'), STATA_ADVICE],
  ['a SAS file', starts('0{24}c2ea8160'), SAS_ADVICE],
  ['a SAS file', starts(hex('HEADER RECORD*******LIB')), XPORT_ADVICE],
  ['an SPSS file', starts(hex('$FL2@(#)'), hex('$FL3@(#)')), SPSS_ADVICE],
  ['an SPSS file', starts(after(40, 'ASCII SPSS PORT FILE')), PORTABLE_ADVICE],
  ['an Avro file', starts(`${hex('Obj')}01`), EXPORT_ADVICE],
  ['a Feather file of version 1', starts(`${hex('FEA1')}00`), EXPORT_ADVICE],
  ['an Access database', starts(`00010000${hex('Standard ')}`), EXPORT_ADVICE],
  ['a 7z archive', starts('377abcaf271c'), UNPACK_ADVICE],
  ['a RAR archive', starts(`${hex('Rar!')}1a07`), UNPACK_ADVICE],
  ['an LZ4 file', starts('04224d18'), UNPACK_ADVICE],
  ['an LZMA file', starts('5d0000'), UNPACK_ADVICE],
  ['a file packed by compress', starts('1f9d'), UNPACK_ADVICE],
  ['an executable program', starts('7f454c46', 'c[ef]faedfe', 'cafebabe', '0061736d')]
];

/** Signatures that text may start with too, so they are tried only on a file known to be binary. */
const LIKELY_SIGNATURES: readonly Kind[] = [
  ['an ORC file', starts(hex('ORC')), EXPORT_ADVICE],
  ['a DuckDB database', starts(after(8, 'DUCK')), EXPORT_ADVICE],
  ['a Feather file of version 1', starts(hex('FEA1')), EXPORT_ADVICE],
  ['an encrypted Parquet file', starts(hex('PARE'))],
  ['a WebP image', starts(after(8, 'WEBP'))],
  ['a BMP image', starts(hex('BM'))],
  ['a sound or video file', starts(...['RIFF', 'ID3', 'OggS', 'fLaC'].map(hex), after(4, 'ftyp'))],
  ['an executable program', starts(hex('MZ'))]
];

const BY_EXTENSION: Readonly<Record<string, readonly [kind: string, advice?: Advice]>> = {
  dbf: ['a dBase file'],
  doc: ['a Word document'],
  dta: ['a Stata file', STATA_ADVICE],
  msgpack: ['a MessagePack file'],
  pickle: ['a Python pickle'],
  pkl: ['a Python pickle'],
  ppt: ['a PowerPoint presentation'],
  sas7bdat: ['a SAS file', SAS_ADVICE],
  sav: ['an SPSS file', SPSS_ADVICE],
  shp: ['a shapefile'],
  xpt: ['a SAS file', XPORT_ADVICE],
  zsav: ['an SPSS file', SPSS_ADVICE]
};

export function notATable(name: string, kind: string, advice: Advice = ''): LiquerError {
  // An archive's member is named as in `data.zip (survey.dta)`.
  const member = /\.\w+ \((.+)\)$/.exec(name)?.[1];
  const words =
    typeof advice === 'string' ? advice : (member ? 'Unpack it. ' : '') + advice(member ?? name);
  return new LiquerError(
    `${name} is ${kind}, a binary file that cannot be read as a table. ${words}`.trim()
  ).withFinding({ code: 'not-a-table', file: name });
}

/** Throw if a file's first bytes are the signature of a kind that we cannot read. */
export function refuseKnownKind(content: Content): void {
  refuseAs(CERTAIN_SIGNATURES, content);
}

function refuseAs(kinds: readonly Kind[], content: Content): void {
  const head = Buffer.from(content.head(HEAD_BYTES)).toString('hex');
  const [kind, , advice] = kinds.find(([, signature]) => signature.test(head)) ?? [];
  if (kind) throw notATable(content.name, kind, advice);
}

/** Throw unless a file may be text, in any encoding. */
export function refuseBinary(content: Content): void {
  const head = Buffer.from(content.head(HEAD_BYTES));
  if (!isBinary(head)) return;
  refuseAs(LIKELY_SIGNATURES, content);
  const extension = extensionOf(content.name) ?? '';
  if (Object.hasOwn(BY_EXTENSION, extension))
    throw notATable(content.name, ...BY_EXTENSION[extension]);
  throw new LiquerError(
    `${content.name} is a binary file of an unknown kind, and cannot be read as a table. If it is text after all, state its encoding with an option such as encoding=utf-16le.`
  ).withFinding({ code: 'unknown-binary', file: content.name });
}

/**
 * Control characters that text does not use. It may have tabs, line and page breaks, escapes, DOS's
 * end-of-file mark, Hive's separator (1) and ASCII's separators (28 to 31).
 */
const isControl = (code: number): boolean => (code > 1 && code < 8) || (code > 13 && code < 26);

function isBinary(head: Buffer): boolean {
  const units = wideUnits(head) ?? head;
  // Ignore trailing zeros, which fill a file that was not written to its end.
  const length = units.findLastIndex(Boolean) + 1;
  if (length === 0) return units.length > 0;
  let [zeros, controls] = [0, 0];
  for (const code of units.slice(0, length)) {
    if (code === 0) zeros++;
    else if (isControl(code)) controls++;
  }
  if (zeros + controls < length / 50) return false;
  // Zeros alone may pad the fields of a text, and one stray control character is no evidence.
  const hasLines = units.includes(10) || units.includes(13);
  const isNotUtf8 = units === head && !isUtf8(head.subarray(0, head.lastIndexOf(10) + 1 || length));
  return (
    controls > 1 || (isNotUtf8 && zeros + controls > 1) || zeros > length * (hasLines ? 0.45 : 0.1)
  );
}

/**
 * The code units of UTF-16 or UTF-32, if a byte-order mark or the pattern of zeros suggests one.
 */
function wideUnits(head: Buffer): number[] | undefined {
  const unitsOf = (size: number, isBigEndian: boolean): number[] =>
    Array.from({ length: Math.floor(head.length / size) }, (_, index) =>
      isBigEndian ? head.readUIntBE(size * index, size) : head.readUIntLE(size * index, size)
    );
  const mark = /^(fffe0000|0000feff|fffe|feff)/.exec(head.toString('hex', 0, 4))?.[0];
  if (mark) return unitsOf(mark.length / 2, mark.endsWith('feff'));
  const start = head.subarray(0, 200);
  const [even, odd] = [0, 1].map(
    parity => start.filter((byte, at) => byte === 0 && at % 2 === parity).length
  );
  const [fewer, more] = [Math.min(even, odd), Math.max(even, odd)];
  return more > start.length / 4 && fewer < more / 4 ? unitsOf(2, even > odd) : undefined;
}
