// What people type for a step when they come from SQL, pandas, dplyr or JavaScript.

/** @internal A query only ever reads, so that it is safe to run again, and to serve. */
export const HOW_TO_SAVE =
  "To write a file, use the download button under the result, result.save('out.csv') in Python, await lq.save(result, 'out.csv') in TypeScript, or liquer eval -o.";

const OURS = {
  'from FILE': 'read read_csv read_excel read_json read_parquet load open',
  'derive NAME = FORMULA': 'mutate assign map with_columns',
  'derive x = coalesce(x, 0)': 'fillna fill replace_na',
  'summarize NAME = FORMULA by KEYS': 'group_by groupby group agg aggregate mean sum',
  "summarize NAME = FORMULA by month = start_of(t, 'month')": 'resample',
  'filter TEST': 'where having query',
  'sort COLUMN': 'arrange order order_by sort_values',
  'sort COLUMN desc | head COUNT': 'nlargest slice_max top top_n',
  'head COUNT': 'limit slice_head',
  'join (from FILE) KEY': 'merge inner_join',
  'outer_join (from FILE) KEY': 'full_join',
  'concat (from FILE)': 'union bind_rows',
  'count COLUMN | sort count desc': 'value_counts',
  distinct: 'unique drop_duplicates',
  'not_missing *': 'dropna drop_na',
  'describe for the counts of missing values, or missing * for their rows': 'isna isnull',
  describe: 'info dtypes summary glimpse',
  'to_number, to_date or to_text, then the column': 'astype cast to_datetime to_numeric',
  'pivot ACROSS VALUES STATISTIC KEYS': 'pivot_wider pivot_table crosstab',
  'unpivot, then the columns to keep': 'pivot_longer melt',
  'explode COLUMN': 'unnest unwind',
  flatten: 'json_normalize',
  'chart KIND X Y': 'plot hist histogram ggplot'
};

/** @internal */
export function adviceForStep(name: string): string | undefined {
  if (/^(save|write|export|savefig|(to|write)_(csv|excel|xlsx|parquet))$/.test(name))
    return ` ${HOW_TO_SAVE}`;
  const ours = Object.entries(OURS).find(([, theirs]) => theirs.split(' ').includes(name))?.[0];
  return ours && ` Write ${ours}.`;
}
