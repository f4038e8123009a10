// The Python LiQuer's split commands: a row for each group, with the query that selects that group.
import { DataFrame } from '../../dataframe/dataframe';
import { allOf } from '../../plan/expression';
import { group } from '../../dataframe/verbs/group';
import { join } from '../../dataframe/verbs/join';
import { namesOf } from '../../dataframe/verbs/names';
import { numbered } from '../../dataframe/verbs/order';
import type { Context } from '../../engine/evaluation/context';
import type { State } from '../../engine/state/state';
import { extendQuery } from '../../query/steps';
import { actionText } from '../../query/tree';
import { COLUMNS, verb, type Definition } from '../definition';
import { belowTags, equalities } from './filters';
import { keysOf } from './groups';
import { linkTo } from '../links';

interface Variant {
  /** The first row holds HXL tags, and belongs to no group. */
  readonly isTagged: boolean;
  readonly hasLinks: boolean;
}

/** One pass finds the groups. Their queries and links are text, so none of them has to run. */
async function split(
  state: State<DataFrame>,
  names: string[],
  { isTagged, hasLinks }: Variant,
  context: Context
): Promise<DataFrame> {
  const { query_column = 'query', link_column = 'link', split_link_type = 'url' } = state.vars;
  const embedsData = hasLinks && split_link_type === 'dataurl';
  const df = embedsData ? await state.get().materialize() : state.get();
  const rows = isTagged ? df.slice(1) : df;
  const keys = await keysOf(rows, names, context);
  const groups = await group(rows, keys, []).materialize();

  const queries: string[] = [];
  const links: string[] = [];
  for (const values of await groups.asText().run()) {
    const pairs = names.flatMap((name, index) => [name, values[index] as string]);
    const query = extendQuery(state.query, actionText(isTagged ? 'teq' : 'eq', ...pairs));
    queries.push(query);
    if (!hasLinks) continue;
    const filter = (frame: DataFrame): DataFrame =>
      frame.filter(allOf(equalities(frame, pairs, context)));
    const part = embedsData ? state.withData(isTagged ? belowTags(df, filter) : filter(df)) : state;
    links.push(String(await linkTo(part.with({ query, filename: undefined }), split_link_type)));
  }

  // The queries and links are joined to the groups by row number, so the keys keep their types.
  const [left] = numbered(groups);
  const number = left.columns.at(-1)!.name;
  const texts = await DataFrame.from({
    number: queries.map((_, index) => index + 1),
    queries,
    ...(hasLinks && { links })
  });
  const joined = await join(
    left,
    texts.withNames([number, String(query_column), String(link_column)]),
    'inner',
    [number]
  );
  const result = joined.project(joined.fields.filter((_, index) => index !== names.length));
  return isTagged ? df.slice(0, 1).project(keys).concat(result) : result;
}

function splitCommand(name: string, variant: Variant): Definition {
  const doc =
    `A row for each combination of the columns' values, with the query that selects it${variant.hasLinks ? ' and a link to that' : ''}.` +
    (variant.isTagged ? ' The first row holds tags.' : '');
  return verb(
    { name, doc, example: `${name}-weather`, args: { columns: COLUMNS } },
    (state: State, context: Context, ...columns: string[]) =>
      split(state, namesOf(state.get(), columns), variant, context)
  );
}

export const SPLITTING_COMMANDS = [
  splitCommand('qsplit_df', { isTagged: false, hasLinks: false }),
  splitCommand('qtsplit_df', { isTagged: true, hasLinks: false }),
  splitCommand('split_df', { isTagged: false, hasLinks: true }),
  splitCommand('tsplit_df', { isTagged: true, hasLinks: true })
];
