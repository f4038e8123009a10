import fs from 'node:fs';
import os from 'node:os';
import { Content } from '../../../runtime/content';
import { scratchPath, versionOfStat } from '../../../runtime/files';
import { noteOutsideHeap } from '../../../runtime/garbage';
import type { Log } from '../../../runtime/log';
import { startDatabase } from '../../../dataframe/database';
import { DataFrame } from '../../../dataframe/dataframe';
import { cast } from '../../../plan/expression';
import type { Dialect } from '../tokenizer';
import { IrregularFileError } from './cells';
import { Pages } from './pages';
import { writeParquet } from './parquet-file';
import type { ScanResult } from './scanner';
import type { ScannerPool } from './pool';
import { marksOf, typeValues, type TypingInput, type TypedColumns } from './types';

const MOST_COLUMNS = 200;

/**
 * Read a file whose columns each hold plain numbers or values that repeat, in one pass, into a
 * scratch Parquet file. Any other file gives nothing.
 */
export async function readCoded(
  content: Content,
  { dialect, firstLine, source }: { dialect: Dialect; firstLine: number; source: TypingInput },
  pool: ScannerPool,
  log: Log
): Promise<DataFrame | undefined> {
  const width = source.columns.length;
  const end = content.size;
  // The codes are held in memory until all are known.
  if (end > os.totalmem() / 4 || width < 2 || width > MOST_COLUMNS) return undefined;
  if (!/^[!-~\t][!-~]?$/.test(dialect.separator + dialect.quote)) return undefined;

  try {
    const marks = marksOf(source);
    const task = { start: offsetOfLine(content, firstLine), end, dialect, marks };
    const [threads] = await Promise.all([pool.scan(content.path(), task), startDatabase()]);
    return await store(content.name, await typeValues(threads, marks, source, log), threads);
  } catch (error) {
    if (error instanceof IrregularFileError) return undefined;
    throw error;
  }
}

function offsetOfLine(content: Content, line: number): number {
  const head = Buffer.from(content.head(1 << 18)).toString('latin1');
  const above = new RegExp(`^(?:\xef\xbb\xbf)?(?:[^\\r\\n]*\\r?\\n){${line - 1}}`).exec(head);
  if (!above) throw new IrregularFileError();
  return above[0].length;
}

async function store(
  name: string,
  { columns, values }: TypedColumns,
  threads: ScanResult[]
): Promise<DataFrame> {
  const groups = threads
    .flatMap(thread => {
      const pages = columns.map(({ sql }, index) => {
        const known = values[index];
        return new Pages(sql, known && thread.values[index].map(text => known.get(text)));
      });
      return thread.blocks.splice(0).map(block => ({ ...block, pages }));
    })
    .sort((a, b) => a.index - b.index);
  const rows = groups.reduce((sum, group) => sum + group.columns[0].length, 0);
  if (rows === 0) throw new IrregularFileError();
  const content = Content.fromScratchFile(scratchPath(), name);
  const missing = await writeParquet(content.path(), groups).catch(error => {
    fs.rmSync(content.path(), { force: true });
    // With no room on the disk, the general reader still has the memory.
    throw error.code ? new IrregularFileError() : error;
  });
  const facts = columns.map(({ sql }, index) => ({
    isComplete: missing[index] === 0,
    texts:
      sql === 'VARCHAR' ? ([...values[index]!.values()].filter(Boolean) as string[]) : undefined
  }));
  noteOutsideHeap(content.size);
  const summary = { rows, bytes: content.size, columns: facts };
  const version = versionOfStat(content.stat());
  const width = columns.length;
  const frame = new DataFrame({ kind: 'parquet', content, version, summary, width }, columns);
  if (columns.every(({ type }) => type !== 'boolean')) return frame;
  return frame.project(
    frame.fields.map(({ column, value }) => ({
      column,
      value: column.type === 'boolean' ? cast(value, column.sql) : value
    }))
  );
}
