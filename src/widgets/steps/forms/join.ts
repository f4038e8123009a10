import { messageOf } from '../../../base/errors';
import { looseKey, type JoinMatches, type KeyPair } from '../../../protocol/forms';
import { extendQuery } from '../../../query/steps';
import { decodeToken, encodeToken } from '../../../query/token';
import { actionText } from '../../../query/tree';
import { fill, h, textButton } from '../../dom';
import { LatestRequest } from '../../kernel-client';
import { announceChange, dropDown, labelled, repeatable, section } from '../controls';
import { fileOfLink } from '../links';
import { columnNames, type Form, type FormContext } from './form';
import { matchesView } from './join-matches';
import { tableField } from './table-field';

export const JOINS = ['left_join', 'join', 'right_join', 'outer_join', 'semi_join', 'anti_join'];

const DEBOUNCE_MS = 500;

/**
 * Splits a key such as `dest=iata` as `join` does. A word that is a column's name is not split; any
 * other is split after the name of one of our columns, or else at its first `=`.
 */
function pairOf(word: string, ours: readonly string[]): KeyPair {
  if (ours.includes(word) || !word.includes('=')) return [word, word];
  const left = ours.find(name => word.startsWith(`${name}=`)) ?? word.split('=')[0];
  return [left, word.slice(left.length + 1)];
}

const wordOf = ([ours, theirs]: KeyPair): string => (ours === theirs ? ours : `${ours}=${theirs}`);

/** The `derive` steps that trim and upper-case the keys of this table (side 0) or the other (1). */
const looseKeySteps = (keys: readonly KeyPair[], side: 0 | 1): string[] =>
  [...new Set(keys.map(pair => pair[side]))].map(key => actionText('derive', key, looseKey(key)));

/**
 * The form for every join in `JOINS`: the other table, the keys, the rows to keep, and match
 * counts.
 */
export function joinForm(
  name: string,
  [link = '', ...words]: string[],
  context: FormContext
): Form {
  const { trans, client, input, closed } = context;
  const ours = columnNames(context);
  const table = tableField({ label: trans.__('Other table') }, link, context);
  const kinds = [
    trans.__('All rows of this table (left)'),
    trans.__('Matching rows (inner)'),
    trans.__('All rows of the other (right)'),
    trans.__('All rows of both (outer)'),
    trans.__('Rows with a match, no new columns (semi)'),
    trans.__('Rows without a match (anti)')
  ];
  const kind = dropDown(
    JOINS.map((join, index) => [join, kinds[index]] as const),
    name
  );
  const [keysHolder, offers] = [h('div.lq-Form'), h('div.lq-Offers')];
  const matches = h('div.lq-Form', { role: 'status' });
  const [loads, counts] = [new LatestRequest(), new LatestRequest()];
  let pairs = (): KeyPair[] => [];
  let loaded: string | undefined;
  /** The keys whose letter case and outer spaces are ignored. */
  let looseKeys: KeyPair[] = [];
  let timer = 0;
  const other = (): string => table.token().slice('~X~'.length, -'~E'.length);
  const sourceOf = (): { input: typeof input; other: string } => ({
    input,
    // A link with no leading slash is relative: it continues from the step's input.
    other: /^[/-]/.test(other()) ? other().replace(/^\//, '') : context.extend(other())
  });
  const failure = (error: unknown): HTMLElement => h('div.lq-Error', {}, messageOf(error));

  const showMatches = (found: JoinMatches): void => {
    const setLoose = (isLoose: boolean): void => {
      looseKeys = isLoose ? found.loose!.keys : [];
      showMatches(found);
      matches.querySelector('button')?.focus();
      announceChange(matches);
    };
    const file = fileOfLink(table.token())?.split('/').at(-1) ?? trans.__('The other');
    fill(
      matches,
      ...matchesView(found, { other: file, isLoose: looseKeys.length > 0, setLoose }, trans)
    );
  };
  const count = async (): Promise<void> => {
    const [signal, keys] = [counts.next(), pairs()];
    looseKeys = [];
    if (keys.length === 0 || keys.flat().includes('')) return fill(matches);
    fill(matches, h('p.lq-Muted', {}, trans.__('Counting matches…')));
    const found = await client
      .request('joinMatches', { ...sourceOf(), keys }, { signal })
      // The preview fails for the same reason, and says it.
      .catch(() => undefined);
    if (signal.aborted) return;
    if (found) showMatches(found);
    else fill(matches);
  };

  const showKeys = (keys: KeyPair[], theirs: string[]): void => {
    const pairRow = (pair: KeyPair = ['', '']) => {
      const [left, right] = [
        [ours, trans.__('Key in this table'), trans.__('This table…')] as const,
        [theirs, trans.__('Key in the other table'), trans.__('The other…')] as const
      ].map(([names, label, blank], side) =>
        dropDown(names, pair[side], { label, blank, required: true })
      );
      left.addEventListener('change', () => {
        if (theirs.includes(left.value)) right.value = left.value;
      });
      return { node: h('div.lq-Line', {}, left, '=', right), left, right };
    };
    const given = keys.length > 0 ? keys : [undefined];
    const { node, items } = repeatable(given, pairRow, trans.__('Add a key'), trans);
    pairs = () => items.map(({ left, right }) => [left.value, right.value]);
    fill(keysHolder, section(trans.__('Match on'), node, offers));
    announceChange(keysHolder);
  };

  const load = async (given?: KeyPair[]): Promise<void> => {
    clearTimeout(timer);
    if (table.token() === loaded) return;
    loaded = table.token();
    const signal = loads.next();
    pairs = () => [];
    void count();
    if (loaded === '') return fill(keysHolder);
    fill(keysHolder, h('p.lq-Muted', {}, trans.__('Reading the table…')));
    try {
      const { columns, keys } = await client.request('joinKeys', sourceOf(), { signal });
      const theirs = columns.map(column => column.name);
      const offer = (set: KeyPair[]): HTMLElement =>
        textButton(set.map(wordOf).join(', '), ({ currentTarget }) => {
          showKeys(set, theirs);
          (currentTarget as HTMLElement).focus();
        });
      fill(offers, ...(keys.length > 1 ? [trans.__('Suggested:'), ...keys.map(offer)] : []));
      // A step that names no keys joins on all the names that the tables share.
      const shared = theirs.filter(each => ours.includes(each)).map(each => pairOf(each, ours));
      showKeys(given ? (given.length > 0 ? given : shared) : (keys[0] ?? []), theirs);
    } catch (error) {
      if (!signal.aborted) fill(keysHolder, failure(error));
    }
  };

  keysHolder.addEventListener('change', () => void count());
  table.node.addEventListener('change', () => void load());
  table.node.addEventListener('input', () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => void load(), DEBOUNCE_MS);
  });
  closed.addEventListener('abort', () => (clearTimeout(timer), loads.next(), counts.next()));
  void load(words.map(word => pairOf(decodeToken(word), ours)));
  return {
    node: h('div.lq-Form', {}, table.node, keysHolder, matches, labelled(trans.__('Keep'), kind)),
    action() {
      if (table.token() !== loaded || pairs().length === 0) return undefined;
      const theirs = looseKeySteps(looseKeys, 1).join('/');
      const linked = theirs ? `~X~${extendQuery(other(), theirs)}~E` : loaded;
      const step = [kind.value, linked, ...pairs().map(wordOf).map(encodeToken)].join('-');
      return [...looseKeySteps(looseKeys, 0), step].join('/');
    }
  };
}
