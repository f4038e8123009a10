import type { Writable } from '../runtime/files';
import { LiquerError } from '../base/errors';
import type { DataFrame } from '../dataframe/dataframe';
import { writeCsv } from './csv/write';
import { writeJson, writeJsonLines } from './json/write';
import { writeHtmlPage, writeMarkdown } from './markup/write';
import { writeParquet } from './parquet/write';

const arrow = async (frame: DataFrame): Promise<Writable> =>
  (await import('./arrow/write')).writeArrow(frame);

const WRITERS: Readonly<Record<string, (frame: DataFrame) => Writable | Promise<Writable>>> = {
  csv: frame => writeCsv(frame, ','),
  tsv: frame => writeCsv(frame, '\t'),
  json: frame => writeJson(frame, 'table'),
  jsonl: writeJsonLines,
  ndjson: writeJsonLines,
  parquet: writeParquet,
  arrow,
  feather: arrow,
  xlsx: async frame => (await import('./xlsx/write')).writeXlsx(frame),
  html: writeHtmlPage,
  htm: writeHtmlPage,
  md: writeMarkdown,
  txt: frame => writeCsv(frame, ',')
};

export const WRITE_FORMATS = Object.keys(WRITERS);

export async function writeDataFrame(frame: DataFrame, format: string): Promise<Writable> {
  if (WRITE_FORMATS.includes(format)) return WRITERS[format](frame);
  throw new LiquerError(
    `Cannot write a table as "${format}". The formats are ${WRITE_FORMATS.join(', ')}.`
  );
}
