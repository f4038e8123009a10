// The commands as "Add step" lists them: in plain words, and found by the words of other tools.
import type { TranslationBundle } from '@jupyterlab/translation';
import type { CommandInfo } from '../../protocol/comm';
import { searchWordsOf } from '../../query/step-synonyms';
import { cleanings, type Cleaning } from './cleaning';

export interface Entry {
  readonly command: CommandInfo;
  readonly title: string;
  readonly group: string;
  /** What pandas, dplyr, SQL and spreadsheets call it, between commas. */
  readonly aliases: string;
  /** What the form of `derive` starts with. */
  readonly cleaning?: Cleaning;
}

/** The `module` of a command whose author named none. */
export const USER_MODULE = 'Your commands';
/** Its commands share a group with the formulas of cleaning.ts. */
const CLEANING_MODULE = 'Cleaning';
/** Modules whose commands mostly start a query, and so are listed last among the steps. */
const SOURCE_MODULES = ['Reading', 'SQL and sources'];
/** Steps for a table whose first row holds HXL tags. Few have one, so these come last of all. */
const HXL_COMMANDS = ['teq', 'tsplit_df', 'qtsplit_df'];

type Titles = Readonly<Record<string, string>>;

/** The steps of the "Common" group, in the order in which they are listed. */
const commonTitles = (trans: TranslationBundle): Titles => ({
  from: trans.__('Read a file'),
  eq: trans.__('Filter rows'),
  sort: trans.__('Sort'),
  select: trans.__('Choose columns'),
  derive: trans.__('New column'),
  summarize: trans.__('Summarize'),
  left_join: trans.__('Join'),
  pivot: trans.__('Pivot'),
  count: trans.__('Count rows'),
  rename: trans.__('Rename columns'),
  drop: trans.__('Remove columns'),
  distinct: trans.__('Remove duplicates'),
  filter: trans.__('Filter by a formula')
});

const otherTitles = (trans: TranslationBundle): Titles => ({
  chart: trans.__('Chart'),
  head: trans.__('First rows'),
  tail: trans.__('Last rows'),
  slice: trans.__('A range of rows'),
  sample: trans.__('Random rows'),
  explode: trans.__('A row for each item of a list'),
  flatten: trans.__('Expand objects into columns'),
  unpivot: trans.__('Unpivot'),
  describe: trans.__('Describe the columns'),
  problems: trans.__('Find problems'),
  to_number: trans.__('Convert to numbers'),
  to_date: trans.__('Convert to dates'),
  to_text: trans.__('Convert to text'),
  clean_names: trans.__('Tidy the names of columns'),
  recode: trans.__('Replace values'),
  separate: trans.__('Split into columns'),
  duplicates: trans.__('Rows that repeat'),
  transpose: trans.__('Swap rows and columns'),
  concat: trans.__('Add rows of other tables'),
  asof_join: trans.__('Join on the latest time'),
  cross_join: trans.__('Pair all rows'),
  sql: trans.__('SQL'),
  not_missing: trans.__('Remove rows with missing values'),
  missing: trans.__('Rows with missing values'),
  ne: trans.__('Rows that differ from a value'),
  lt: trans.__('Rows below a value'),
  leq: trans.__('Rows up to a value'),
  gt: trans.__('Rows above a value'),
  geq: trans.__('Rows from a value up'),
  between: trans.__('Rows between two values'),
  isin: trans.__('Rows with one of several values'),
  contains: trans.__('Rows that contain a text'),
  split_df: trans.__('A query and a link for each group'),
  qsplit_df: trans.__('A query for each group'),
  teq: trans.__('Matching rows, below tags'),
  tsplit_df: trans.__('Queries and links, below tags'),
  qtsplit_df: trans.__('Queries for groups, below tags'),
  join: trans.__('Join, keeping matches'),
  right_join: trans.__('Join, keeping the other table'),
  outer_join: trans.__('Join, keeping both tables'),
  semi_join: trans.__('Rows that another table has'),
  anti_join: trans.__('Rows that another table lacks'),
  var: trans.__('Use a notebook variable'),
  dr: trans.__('Decode stored bytes')
});

/** A command's title: ours, the one that its author gave, or else the start of its doc. */
export function titleOf(command: CommandInfo, trans: TranslationBundle): string {
  return entryOf(command, commonTitles(trans), otherTitles(trans), trans).title;
}

function entryOf(
  command: CommandInfo,
  first: Titles,
  rest: Titles,
  trans: TranslationBundle
): Entry {
  const { name, module, label, doc } = command;
  if (isUserCommand(command))
    return { command, title: label, group: trans.__(module), aliases: '' };
  const title = first[name] ?? rest[name] ?? (doc.split(/[.:,](\s|$)/)[0] || label);
  const aliases = searchWordsOf(name).join(', ');
  const family = HXL_COMMANDS.includes(name) ? trans.__('HXL tags') : trans.__(module);
  return { command, title, aliases, group: first[name] ? trans.__('Common') : family };
}

/** Every built-in command has an example, so one without is a user's, whatever its module. */
export const isUserCommand = (command: CommandInfo): boolean =>
  !command.example || command.module === USER_MODULE;

/** Commands grouped by module, with the user's own first. */
export function byModule(commands: readonly CommandInfo[]): [string, CommandInfo[]][] {
  const modules = new Set(
    [...commands.filter(isUserCommand), ...commands].map(({ module }) => module)
  );
  return [...modules].map(module => [module, commands.filter(each => each.module === module)]);
}

/** The common steps, then the user's own, then cleaning, then the rest by module. */
export function entriesOf(commands: readonly CommandInfo[], trans: TranslationBundle): Entry[] {
  const [first, rest] = [commonTitles(trans), otherTitles(trans)];
  const leading = Object.keys(first).flatMap(
    name => commands.find(command => command.name === name && !isUserCommand(command)) ?? []
  );
  const following = byModule(commands.filter(command => !leading.includes(command)))
    .sort(([a], [b]) => Number(SOURCE_MODULES.includes(a)) - Number(SOURCE_MODULES.includes(b)))
    .flatMap(([, members]) => members)
    .sort((a, b) => Number(HXL_COMMANDS.includes(a.name)) - Number(HXL_COMMANDS.includes(b.name)));
  const listed = (some: CommandInfo[]): Entry[] =>
    some.map(command => entryOf(command, first, rest, trans));
  const builtIn = following.filter(command => !isUserCommand(command));
  const derive = leading.find(({ name }) => name === 'derive');
  const cleaningEntry = (cleaning: Cleaning): Entry => ({
    command: { ...derive!, doc: cleaning.doc },
    title: cleaning.title,
    group: trans.__(CLEANING_MODULE),
    aliases: `clean, ${cleaning.aliases}`,
    cleaning
  });
  return [
    ...listed([...leading, ...following.filter(isUserCommand)]),
    ...(derive ? cleanings(trans).map(cleaningEntry) : []),
    ...listed(builtIn.filter(({ module }) => module === CLEANING_MODULE)),
    ...listed(builtIn.filter(({ module }) => module !== CLEANING_MODULE))
  ];
}

const normalized = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[\s_.()]+/g, ' ')
    .trim();

/**
 * The entries that a search finds: exact names first, then titles that start with the text, then
 * matches of each word in the names, and last in the doc. Ties keep the order of `entries`.
 */
export function search(entries: readonly Entry[], typed: string): Entry[] {
  const text = normalized(typed.replace(/^\s*(df|pd|dplyr)(\.|::)/, ''));
  const rankOf = ({ command, title, aliases }: Entry): number => {
    const names = [title, command.name, ...aliases.split(',')].map(normalized);
    const hasWords = (within: string): boolean =>
      text.split(' ').every(word => ` ${within}`.includes(` ${word}`));
    return [
      names.includes(text),
      names[0].startsWith(text),
      hasWords(names.join(' ')),
      hasWords(normalized(`${names.join(' ')} ${command.doc} ${command.module}`))
    ].indexOf(true);
  };
  return entries
    .map(entry => ({ entry, rank: rankOf(entry) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}
