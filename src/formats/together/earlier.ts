// What is kept of a scan beside its table, and which of it a later scan can use.
import type { Content } from '../../runtime/content';
import { versionOfStat } from '../../runtime/files/versions';
import type { HeldEntry } from '../../runtime/log';
import type { ScanResult, TextFormat } from '../columns/load';
import type { ReusedBlocks } from '../columns/reuse';
import type { ScannedBlock } from '../columns/schedule';
import { DELIMITED } from '../csv/table';
import { JSON_ROWS } from '../json/rows';

const FORMATS: readonly TextFormat[] = [DELIMITED, JSON_ROWS];

/** All that a later scan needs of a file, so that it is not opened again. */
export interface KnownFile {
  readonly name: string;
  readonly version: string;
  readonly head: unknown;
  /** See `nonDataTexts` in ../columns/load.ts. */
  readonly texts: readonly (string | null)[];
  readonly messages: readonly HeldEntry[];
}

/** Plain data, for the cache folder. */
export interface ScanRecord {
  /** Its position in `FORMATS`. */
  readonly format: number;
  readonly files: readonly KnownFile[];
  readonly keys: ReusedBlocks<unknown>['keys'];
  readonly blocks: readonly ScannedBlock<unknown>[];
}

export interface EarlierScan {
  readonly record: ScanRecord;
  /** Its Parquet file. */
  readonly data: Content;
}

export function recordOf(
  format: TextFormat,
  files: readonly KnownFile[],
  { blocks, schema }: ScanResult
): ScanRecord {
  return {
    format: FORMATS.indexOf(format),
    files,
    keys: schema.sample.columns.map(({ key }) => key),
    blocks: blocks.map(block => ({
      ...block,
      pieces: undefined,
      notes: schema.revise ? block.notes : []
    }))
  };
}

/** The blocks whose files are unchanged and still follow each other, and those files by position. */
export function reusable(
  { record, data }: EarlierScan,
  contents: readonly Content[]
):
  { known: Map<number, KnownFile>; reused: ReusedBlocks<unknown>; format: TextFormat } | undefined {
  const positions = new Map(
    contents.map((content, at) => [`${versionOfStat(content.stat())} ${content.name}`, at])
  );
  const moved = record.files.map(({ name, version }) => positions.get(`${version} ${name}`) ?? NaN);
  // A list may name a file twice, and then a name does not tell its position.
  const names = new Set(record.files.map(file => file.name));
  if (positions.size < contents.length || names.size < record.files.length) return undefined;
  const known = new Map<number, KnownFile>();
  const blocks = record.blocks.flatMap((block, index) => {
    const files = block.files.map(file => moved[file]);
    // The last block of small files is scanned again with the new ones, or a file each day would
    // leave a tiny row group each day.
    const isOpen = index === record.blocks.length - 1 && block.files.length > 1;
    if (isOpen || !files.every((file, at) => file === files[0] + at)) return [];
    block.files.forEach(file => known.set(moved[file], record.files[file]));
    const groups = block.groups.map(group => ({
      ...group,
      runs: group.runs.map(([file, rows]) => [moved[file], rows] as const)
    }));
    return { ...block, files, groups };
  });
  if (blocks.length === 0) return undefined;
  return { known, reused: { blocks, keys: record.keys, data }, format: FORMATS[record.format] };
}
