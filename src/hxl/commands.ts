// The commands that read HXL, tag a dataframe's columns, and convert between the two.
import { DataFrame, encodeToken, LiquerError, type Context, type Engine } from '../api';
import { HXL_DATASET, HxlDataset } from './dataset';

/** Put a row of tags, by column name, above the data. */
async function withTags(df: DataFrame, tags: Map<string, string>): Promise<DataFrame> {
  const names = df.columns.map(column => column.name);
  const row = names.map(
    name =>
      tags
        .get(name)
        ?.trim()
        .replace(/^(?=[^#])/, '#') || null
  );
  return (await DataFrame.from([row])).withNames(names).concat(df);
}

export function registerHxl(engine: Engine, version: string): void {
  const family = { module: 'HXL', version };
  const tagged = 'from-data~Istocks.csv/set_all_tags-org-date-value';
  engine.registerStateType(HXL_DATASET);

  engine.firstCommand(
    async function hxl_from(url: string, context: Context) {
      const table = await context.evaluate(`df_from-${encodeToken(url)}--header-none-text-*`);
      return HxlDataset.from(table.get(), [], url);
    },
    {
      ...family,
      doc: 'Read an HXL dataset from a file or URL.',
      example: 'hxl_from-tagged.csv',
      args: { url: 'path' }
    }
  );

  engine.command(
    function hxl2df(dataset: HxlDataset) {
      return dataset.toDataFrame();
    },
    {
      ...family,
      input: 'hxl_dataset',
      doc: 'An HXL dataset as a dataframe whose first row holds the tags.',
      example: `${tagged}/df2hxl/hxl2df`
    }
  );

  engine.command(
    function df2hxl(df: DataFrame) {
      return HxlDataset.from(
        df,
        df.columns.map(column => column.name),
        'The dataframe'
      );
    },
    {
      ...family,
      input: 'dataframe',
      doc: 'A dataframe with a row of tags as an HXL dataset.',
      example: `${tagged}/df2hxl`
    }
  );

  engine.command(
    function set_tags(df: DataFrame, ...pairs: string[]) {
      const names = pairs.filter((_, index) => index % 2 === 0).map(name => df.column(name).name);
      return withTags(df, new Map(names.map((name, index) => [name, pairs[2 * index + 1]])));
    },
    {
      ...family,
      input: 'dataframe',
      doc: 'Add a first row with a tag for each named column. A missing # is added.',
      example: 'from-data~Istocks.csv/set_tags-symbol-org',
      args: { pairs: { group: [{ name: 'column', type: 'column' }, { name: 'tag' }] } }
    }
  );

  engine.command(
    function set_all_tags(df: DataFrame, ...tags: string[]) {
      if (tags.length > df.columns.length)
        throw new LiquerError(`There are ${tags.length} tags for ${df.columns.length} columns`);
      return withTags(df, new Map(tags.map((tag, index) => [df.columns[index].name, tag])));
    },
    {
      ...family,
      input: 'dataframe',
      doc: 'Add a first row with a tag for each column, in order. A missing # is added.',
      example: tagged,
      args: { tags: 'str' }
    }
  );
}
