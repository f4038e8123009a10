// What our steps are called in SQL, pandas, dplyr, JavaScript and spreadsheets. The error for an
// unknown command and the search of "Add step" both read this table.

/** Each list of names is separated by commas. */
interface Synonyms {
  /** The command that a search for one of the names finds. */
  readonly step: string;
  /** What the error tells someone to write, if they type one of the names as a command. */
  readonly advice?: string;
  /** Names that both give the advice and find the step. */
  readonly names?: string;
  readonly hintOnly?: string;
  readonly searchOnly?: string;
}

const JOIN = 'join (from FILE) KEY';
const CONVERT = 'to_number, to_date or to_text, then the column';

const SYNONYMS: readonly Synonyms[] = [
  {
    step: 'from',
    advice: 'from FILE',
    names: 'read_csv, read_excel, read_parquet, load, open',
    hintOnly: 'read, read_json',
    searchOnly: 'import'
  },
  { step: 'eq', searchOnly: 'where, query, loc, subset, equals, having, keep rows' },
  {
    step: 'sort',
    advice: 'sort COLUMN',
    names: 'arrange, sort_values',
    hintOnly: 'order, order_by',
    searchOnly: 'order by, descending'
  },
  { step: 'select', searchOnly: 'keep columns, reorder, relocate, usecols' },
  {
    step: 'derive',
    advice: 'derive NAME = FORMULA',
    names: 'mutate, assign, with_columns',
    hintOnly: 'map',
    searchOnly:
      'formula, calculate, compute, case when, fill missing, coalesce, rank, cumsum, window'
  },
  // One phrase, so that none of its words matches exactly and a cleaning step ranks above `derive`.
  {
    step: 'derive',
    searchOnly: 'clean trim upper lower replace split substring extract round'
  },
  {
    step: 'derive',
    advice: 'derive COLUMN = coalesce(COLUMN, 0), or derive each @number = coalesce(_, 0)',
    names: 'fillna',
    hintOnly: 'fill, replace_na'
  },
  {
    step: 'summarize',
    advice: 'summarize NAME = FORMULA by KEYS',
    names: 'group_by, groupby, agg, aggregate, mean, sum',
    hintOnly: 'group',
    searchOnly: 'group by, summarise, average, avg, total, median'
  },
  {
    step: 'summarize',
    advice: "summarize NAME = FORMULA by month = start_of(t, 'month')",
    hintOnly: 'resample'
  },
  {
    step: 'left_join',
    advice: JOIN,
    names: 'merge',
    searchOnly: 'join, lookup, vlookup, xlookup, combine'
  },
  {
    step: 'pivot',
    advice: 'pivot ACROSS VALUES STATISTIC KEYS',
    names: 'pivot_wider, pivot_table, crosstab',
    searchOnly: 'spread, unstack, wide'
  },
  {
    step: 'count',
    advice: 'count COLUMN sort=yes',
    names: 'value_counts',
    searchOnly: 'tally, size, frequency'
  },
  {
    step: 'recode',
    advice: 'recode COLUMN OLD NEW',
    names: 'replace, case_match, na_if, fct_recode',
    searchOnly: 'map, clean'
  },
  { step: 'clean_names', searchOnly: 'janitor, snake case, make.names' },
  {
    step: 'separate',
    advice: 'separate COLUMN SEPARATOR NAMES',
    names: 'separate_wider_delim, separate_wider_regex, str_split',
    hintOnly: 'split, extract',
    searchOnly: 'text to columns'
  },
  { step: 'duplicates', advice: 'duplicates KEYS', names: 'duplicated, get_dupes' },
  { step: 'transpose', advice: 'transpose', hintOnly: 't', searchOnly: 'flip' },
  { step: 'rename', searchOnly: 'as, alias' },
  { step: 'drop', searchOnly: 'delete, exclude' },
  { step: 'distinct', advice: 'distinct', names: 'unique, drop_duplicates', searchOnly: 'dedupe' },
  { step: 'filter', advice: 'filter TEST', names: 'where, having, query', searchOnly: 'condition' },
  {
    step: 'chart',
    advice: 'chart KIND X Y',
    names: 'plot, hist, ggplot',
    hintOnly: 'histogram',
    searchOnly: 'graph'
  },
  { step: 'head', advice: 'head COUNT', names: 'limit, slice_head' },
  {
    step: 'head',
    advice: 'sort COLUMN desc | head COUNT',
    names: 'nlargest, top',
    hintOnly: 'slice_max, top_n'
  },
  { step: 'tail', searchOnly: 'slice_tail, bottom' },
  { step: 'slice', searchOnly: 'iloc, offset, skip' },
  { step: 'sample', searchOnly: 'slice_sample, sample_n, tablesample' },
  {
    step: 'explode',
    advice: 'explode COLUMN',
    names: 'unnest',
    hintOnly: 'unwind',
    searchOnly: 'unnest_longer'
  },
  { step: 'flatten', advice: 'flatten', names: 'json_normalize', searchOnly: 'unnest_wider' },
  {
    step: 'unpivot',
    advice: 'unpivot, then the columns to keep',
    names: 'pivot_longer, melt',
    searchOnly: 'gather, stack, long'
  },
  {
    step: 'describe',
    advice: 'describe',
    names: 'info, dtypes, summary, glimpse',
    searchOnly: 'profile'
  },
  {
    step: 'problems',
    advice: 'problems',
    names: 'validate, diagnose',
    searchOnly: 'check, data quality, clean, cluster, typos'
  },
  {
    step: 'to_number',
    advice: CONVERT,
    names: 'astype, cast, to_numeric',
    searchOnly: 'as.numeric, type'
  },
  {
    step: 'to_date',
    advice: CONVERT,
    names: 'astype, cast, to_datetime',
    searchOnly: 'as.date, strptime, type'
  },
  {
    step: 'to_text',
    advice: CONVERT,
    names: 'astype, cast',
    searchOnly: 'as.character, string, type'
  },
  {
    step: 'concat',
    advice: 'concat (from FILE)',
    names: 'bind_rows, rbind, append',
    hintOnly: 'union_all',
    searchOnly: 'union all'
  },
  {
    step: 'concat',
    advice: 'concat (from FILE), and then distinct to drop repeated rows',
    hintOnly: 'union'
  },
  { step: 'summarize', advice: 'summarize count_distinct(COLUMN)', names: 'n_distinct, nunique' },
  { step: 'asof_join', searchOnly: 'merge_asof, rolling join' },
  { step: 'cross_join', searchOnly: 'cartesian product, crossing' },
  { step: 'sql', searchOnly: 'duckdb, statement' },
  {
    step: 'not_missing',
    advice: 'not_missing *',
    names: 'dropna, drop_na',
    searchOnly: 'notna, is not null'
  },
  {
    step: 'missing',
    advice: 'describe for the counts of missing values, or missing * for their rows',
    names: 'isna',
    hintOnly: 'isnull',
    searchOnly: 'is.na, is null'
  },
  { step: 'ne', searchOnly: 'not equal' },
  { step: 'lt', searchOnly: 'less than' },
  { step: 'leq', searchOnly: 'at most' },
  { step: 'gt', searchOnly: 'greater than' },
  { step: 'geq', searchOnly: 'at least' },
  { step: 'between', searchOnly: 'range' },
  { step: 'isin', searchOnly: 'in, %in%' },
  { step: 'contains', searchOnly: 'like, ilike, str_detect, grepl, search' },
  { step: 'join', advice: JOIN, names: 'inner_join', searchOnly: 'inner join' },
  {
    step: 'outer_join',
    advice: 'outer_join (from FILE) KEY',
    names: 'full_join',
    searchOnly: 'full join'
  },
  { step: 'semi_join', searchOnly: 'exists, intersect' },
  { step: 'anti_join', searchOnly: 'not exists, except, setdiff' }
];

const split = (...lists: (string | undefined)[]): string[] =>
  lists.flatMap(list => list?.split(', ') ?? []);

/** What to write in place of another tool's name for a step, such as `head COUNT` for `limit`. */
export function adviceForSynonym(name: string): string | undefined {
  return SYNONYMS.find(({ names, hintOnly }) => split(names, hintOnly).includes(name))?.advice;
}

/** The other words by which a search finds a built-in command. */
export function searchWordsOf(command: string): string[] {
  return SYNONYMS.filter(({ step }) => step === command).flatMap(({ names, searchOnly }) =>
    split(names, searchOnly)
  );
}
