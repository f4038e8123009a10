// Tables in HXL, the Humanitarian Exchange Language. This file is the state type, and commands.ts
// has its commands. The folder imports only the public API, so it is a model for a state type of
// your own.
import { DataFrame, LiquerError, type Content, type Log, type StateType } from '../api';

/** A hashtag and its attributes, such as `#affected +f +children`. */
const TAG = /^#[a-z]\w*(\s*\+[a-z]\w*)*$/i;
const ROWS_SEARCHED = 25;

/** A table in the Humanitarian Exchange Language: each column has a header and a hashtag. */
export class HxlDataset {
  private constructor(
    readonly headers: readonly string[],
    readonly tags: readonly string[],
    readonly rows: DataFrame
  ) {}

  /**
   * Find the row of hashtags; the row above it holds the headers. `names` counts as a row above the
   * table's first, and `source` names the table in errors.
   */
  static async from(
    table: DataFrame,
    names: readonly string[],
    source: string
  ): Promise<HxlDataset> {
    const top = [names];
    for await (const batch of table.slice(0, ROWS_SEARCHED).textRows()) {
      top.push(...batch.map(row => row.map(cell => cell?.trim() ?? '')));
    }
    const index = top.findIndex(isTagRow);
    if (index < 0)
      throw new LiquerError(
        `${source} has no row of HXL hashtags among its first ${ROWS_SEARCHED}`
      );
    const tags = top[index].map(cell =>
      TAG.test(cell) ? cell.toLowerCase().replace(/\s/g, '') : ''
    );
    const headers = tags.map((_, column) => top[index - 1]?.[column] ?? '');
    return new HxlDataset(headers, tags, table.slice(index).withNames(headers));
  }

  static async read(content: Content, format: string | undefined, log: Log): Promise<HxlDataset> {
    const table = await DataFrame.read(content, { format, header: 0, text: ['*'], log });
    return HxlDataset.from(table, [], content.name);
  }

  /** The rows, with the tags as the first. */
  async toDataFrame(): Promise<DataFrame> {
    const tagRow = await DataFrame.from([this.tags.map(tag => tag || null)]);
    return tagRow.withNames(this.rows.columns.map(column => column.name)).concat(this.rows);
  }
}

/** Whether at least half of a row's filled cells are hashtags. */
function isTagRow(cells: readonly string[]): boolean {
  const tags = cells.filter(cell => TAG.test(cell)).length;
  return tags > 0 && tags >= cells.filter(Boolean).length / 2;
}

async function* toJson({ headers, tags, rows }: HxlDataset): AsyncGenerator<string> {
  yield `[\n${JSON.stringify(headers)},\n${JSON.stringify(tags)}`;
  for await (const batch of rows.textRows()) {
    yield batch.map(row => `,\n${JSON.stringify(row.map(cell => cell ?? ''))}`).join('');
  }
  yield '\n]\n';
}

export const HXL_DATASET: StateType<HxlDataset> = {
  identifier: 'hxl_dataset',
  matches: value => value instanceof HxlDataset,
  writes: ['csv', 'json'],
  write: async (dataset, extension) =>
    extension === 'json' ? toJson(dataset) : (await dataset.toDataFrame()).write('csv'),
  reads: ['csv', 'json'],
  read: (content, extension, log) => HxlDataset.read(content, extension, log),
  describe: ({ tags }) => ({ description: `HXL dataset with ${tags.length} columns.`, tags })
};
