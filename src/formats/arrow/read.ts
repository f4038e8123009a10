// Reads Arrow's IPC formats, by turning their buffers into Parquet pages that DuckDB reads. The
// data goes through messages.ts (framing), schema.ts (types), batch.ts (a column's buffers),
// slices.ts (two plain layouts) and pages.ts.
// Only write.ts uses apache-arrow. To read, it needs whole batches in memory, unpacks them in one
// go with no limit, and takes longer to load than most files do.
import fs from 'node:fs';
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { columnOf, uniqueNames } from '../../plan/column';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import type { Chunk, PageFile } from '../columns/pages';
import { writeTable, type RowGroup } from '../columns/parquet-file';
import { WasmInstance } from '../columns/wasm';
import { showFirstRows, SHOWN, wantsFirstRows } from '../first-rows';
import { DecodeError, UnsupportedError } from '../packing/errors';
import { withPandasMetadata } from '../parquet/pandas';
import type { Slice } from './arrays';
import { RecordBatch, type FileContext } from './batch';
import { MAX_LABELS, withCategories, type Dictionaries } from './categories';
import { BufferDecompressor } from './compression';
import { ArrowInput } from './input';
import { messagesOf, type Message } from './messages';
import { writeSlices, type ArrowExports } from './pages';
import { extendDictionary, slicesOf } from './slices';
import {
  hasNestedDurations,
  readSchema,
  sqlOf,
  type ArrowField,
  type Schema,
  marksOfType
} from './schema';
import { firstTexts, textOf } from './as-text';
import { applyMarks, applyStoredMarks, MARKS_KEY, storedLabels } from '../marks';
import { lossReporter } from '../losses';

const GROUP_ROWS = 1 << 16;
const GROUP_BYTES = 1 << 24;

/** Read the Arrow IPC file or stream format. Feather version 2 is the former. */
export async function readArrow(content: Content, log: Log): Promise<DataFrame> {
  const report = lossReporter(content.name, log);
  let table: TableWriter | undefined;
  const frame = await writeTable(content.name, async file => {
    const descriptor = fs.openSync(content.path(), 'r');
    try {
      const input = new ArrowInput(descriptor);
      for await (const message of messagesOf(input)) {
        if (table) await table.add(message);
        else if (message.kind === 'schema')
          table = new TableWriter(content, input, file, readSchema(message.header));
        else break;
      }
      if (!table) throw new DecodeError('it has no schema');
      return await table.finish();
    } catch (error) {
      throw userErrorOf(error, content.name, table?.column);
    } finally {
      fs.closeSync(descriptor);
    }
  });
  const { schema, rounded, orders } = table!;
  const saved = storedLabels(schema.metadata.get(MARKS_KEY));
  const ordered = new Map<number, Dictionaries>();
  schema.fields.forEach((field, index) => {
    const [{ type }, { name, sql }] = [field, frame.columns[index]];
    if (rounded.has(field)) report(name, sql === 'DATE' ? 'time-of-day-cut' : 'nanoseconds-cut');
    if (hasNestedDurations(type)) report(name, 'duration-unit-lost');
    if (!type.isOrdered) return;
    // A file without rows may have no dictionary.
    const dictionaries = orders.get(type.ids[0]) ?? [type.labels ?? saved.get(name) ?? []];
    if (sql === 'VARCHAR') ordered.set(index, dictionaries);
    else if (!dictionaries.every(isAscending))
      report(name, 'category-order-lost', 'Only text keeps such an order.');
  });
  const categorized = await withCategories(frame, ordered, report);
  return withPandasMetadata(categorized, schema.metadata.get('pandas'));
}

/** For the texts of numbers, or of dates and times, which sort as text does. */
function isAscending(texts: readonly string[]): boolean {
  const values = texts.map(text => (Number.isNaN(Number(text)) ? text : Number(text)));
  return values.every((value, index) => index === 0 || values[index - 1] <= value);
}

/**
 * Puts the file's name and the column into a decoding error. Other errors are returned as they are.
 */
function userErrorOf(error: unknown, file: string, column: ArrowField | undefined): unknown {
  const place = column ? `in column "${column.name}", ` : '';
  if (error instanceof UnsupportedError)
    return new LiquerError(`Cannot read ${file}: ${place}${error.message}`).withFinding({
      code: 'unsupported-data',
      column: column?.name
    });
  // Reading outside a buffer throws a RangeError. It is known by name, since Node's own errors may
  // come from another realm.
  const isOutside = (error as Error | undefined)?.name === 'RangeError';
  if (!(error instanceof DecodeError) && !isOutside) return error;
  const reason = error instanceof DecodeError ? error.message : 'an offset or a length is wrong';
  return new LiquerError(`${file} is not a whole Arrow file: ${place}${reason}`, {
    cause: error
  }).withFinding({ code: 'damaged-file', file, column: column?.name });
}

/** How many row groups so many rows and bytes would fill, as a fraction. */
const groupsIn = (rows: number, bytes: number): number =>
  Math.max(rows / GROUP_ROWS, bytes / GROUP_BYTES);
const rowsPerGroup = (rows: number, bytes: number): number =>
  Math.ceil(rows / Math.ceil(groupsIn(rows, bytes)));

/**
 * Writes record batches as row groups. Small batches are joined; a large one is cut up, by column.
 */
class TableWriter implements FileContext {
  readonly decompressor: BufferDecompressor;
  readonly dictionaries: FileContext['dictionaries'] = new Map();
  /** The column that is being read, which an error names. */
  column?: ArrowField;
  /** The columns whose dates or times were finer than their SQL type. */
  readonly rounded = new Set<ArrowField>();
  /** The values of each ordered dictionary and of its replacements, as text, by its id. */
  readonly orders = new Map<number, string[][]>();
  private readonly wasm = new WasmInstance<ArrowExports>();
  private readonly names: string[];
  private readonly groups: RowGroup[] = [];
  /** The small batches that wait to become one row group, with a list of slices for each column. */
  private readonly pending: { rows: number; bytes: number; slices: Slice[][] };

  constructor(
    private readonly content: Content,
    readonly input: ArrowInput,
    private readonly file: PageFile,
    readonly schema: Schema
  ) {
    this.names = uniqueNames(schema.fields.map(field => field.name));
    this.decompressor = new BufferDecompressor(input);
    this.pending = { rows: 0, bytes: 0, slices: schema.fields.map(() => []) };
  }

  async add(message: Message): Promise<void> {
    if (message.kind === 'dictionary') await this.addDictionary(message);
    else if (message.kind === 'batch')
      await this.addBatch(new RecordBatch(this, message, message.header));
    else throw new DecodeError('it holds more than one table');
    this.column = undefined;
  }

  async finish() {
    await this.flush();
    const { fields, metadata } = this.schema;
    const columns = fields.map(({ type }, index) =>
      applyMarks(columnOf(this.names[index], sqlOf(type)), marksOfType(type))
    );
    return { columns: applyStoredMarks(metadata.get(MARKS_KEY), columns), groups: this.groups };
  }

  private async addDictionary(message: Message): Promise<void> {
    const { header } = message;
    // The fields of DictionaryBatch. A delta adds to the dictionary; otherwise it is replaced.
    const [id, data, isDelta] = [header.number(0, 8), header.table(1), header.number(2, 1) !== 0];
    const field = this.schema.dictionaries.get(id);
    if (!field || !data) throw new DecodeError('a dictionary belongs to no column');
    const batch = new RecordBatch(this, message, data);
    const step = rowsPerGroup(batch.rows, await batch.measure());
    this.column = field;
    const parts = (isDelta && this.dictionaries.get(id)) || [];
    const array = await batch.nextColumn(field.type);
    await extendDictionary(parts, array, step, this.input);
    this.dictionaries.set(id, parts);
    if (!this.schema.fields.some(({ type }) => type.isOrdered && type.ids[0] === id)) return;
    const orders = this.orders.get(id) ?? [];
    const labels = (isDelta && orders.pop()) || [];
    // One label past the limit shows that there are too many.
    for (let row = 0; row < array.length && labels.length <= MAX_LABELS; row++) {
      const label = textOf(array, row);
      if (label !== null) labels.push(label);
    }
    orders.push(labels);
    this.orders.set(id, orders);
  }

  private write(field: ArrowField, slices: readonly Slice[]): Chunk {
    return writeSlices(this.wasm, this.file, field.type, slices, () => this.rounded.add(field));
  }

  private async addBatch(batch: RecordBatch): Promise<void> {
    const { rows } = batch;
    const { pending, input } = this;
    const bytes = await batch.measure();
    if (rows === 0) return;
    if (this.groups.length + pending.rows === 0 && wantsFirstRows(this.content))
      await this.showPreview(batch.start());
    const isSmall = groupsIn(rows, bytes) < 0.5;
    if (!isSmall || groupsIn(pending.rows + rows, pending.bytes + bytes) > 1) await this.flush();
    const step = rowsPerGroup(rows, bytes);
    const groups: { rows: number; chunks: Chunk[] }[] = [];
    for (let start = 0; !isSmall && start < rows; start += step)
      groups.push({ rows: Math.min(step, rows - start), chunks: [] });
    for (const [index, field] of this.schema.fields.entries()) {
      this.column = field;
      const array = await batch.nextColumn(field.type);
      if (isSmall) pending.slices[index].push(...(await slicesOf(array, 0, rows, input)));
      for (const [place, group] of groups.entries()) {
        const slices = await slicesOf(array, place * step, place * step + group.rows, input);
        group.chunks.push(this.write(field, slices));
      }
    }
    for (const group of groups) this.groups.push(group);
    if (!isSmall) return;
    pending.rows += rows;
    pending.bytes += bytes;
  }

  private async showPreview(start: RecordBatch): Promise<void> {
    const columns: (string | null)[][] = [];
    for (const field of this.schema.fields.slice(0, SHOWN.columns)) {
      this.column = field;
      columns.push(firstTexts(await start.nextColumn(field.type)));
    }
    const rows = columns[0]?.map((_, row) => columns.map(texts => texts[row])) ?? [];
    showFirstRows(this.content, this.names, rows);
  }

  private async flush(): Promise<void> {
    const { pending, input } = this;
    if (pending.rows === 0) return;
    const chunks = [];
    for (const [index, field] of this.schema.fields.entries()) {
      this.column = field;
      chunks.push(this.write(field, pending.slices[index].splice(0)));
      if (input.shouldPause) await input.pause();
    }
    this.groups.push({ rows: pending.rows, chunks });
    pending.rows = pending.bytes = 0;
  }
}
