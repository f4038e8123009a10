import type { TranslationBundle } from '@jupyterlab/translation';
import type { JoinMatches, JoinSide } from '../../../protocol/forms';
import { formatCount, h, textButton } from '../../dom';

interface MatchesOptions {
  /** What to call the other table. */
  readonly other: string;
  /** Whether letter case and outer spaces are ignored. */
  readonly isLoose: boolean;
  setLoose(isLoose: boolean): void;
}

function sideView(
  label: string,
  { rows, matched, unmatched }: JoinSide,
  trans: TranslationBundle
): HTMLElement {
  const examples = unmatched.map(key => key.map(value => `"${value}"`).join(' + ')).join(', ');
  return h(
    'div.lq-Match',
    {},
    h(
      'span',
      {},
      trans.__('%1: %2 of %3 rows match', label, formatCount(matched), formatCount(rows))
    ),
    h('div.lq-Match-bar', { style: `--lq-share:${(100 * matched) / Math.max(1, rows)}%` }),
    examples !== '' && h('p.lq-Muted', {}, trans.__('Unmatched keys include %1', examples))
  );
}

/** How many rows match, which do not, and what would help. */
export function matchesView(
  exact: JoinMatches,
  { other, isLoose, setLoose }: MatchesOptions,
  trans: TranslationBundle
): (HTMLElement | false)[] {
  const { loose } = exact;
  const { ours, theirs, repeated } = (isLoose && loose) || exact;
  const none = ours.matched === 0 && trans.__('No rows match.');
  const gain = (better: JoinMatches): string =>
    better.ours.matched > ours.matched
      ? trans.__(
          '%1 of %2 rows would match if letter case and outer spaces were ignored.',
          formatCount(better.ours.matched),
          formatCount(ours.rows)
        )
      : trans.__(
          "%1 of the other table's %2 rows would match if letter case and outer spaces were ignored.",
          formatCount(better.theirs.matched),
          formatCount(theirs.rows)
        );
  const advice = (): HTMLElement | false => {
    if (!loose) return !!none && h('p.lq-Warnings', {}, none, ' ', trans.__('Check the keys.'));
    return isLoose
      ? h(
          'div.lq-Match-advice',
          {},
          h('p', {}, trans.__('Steps are added that trim the keys and put them in upper case.')),
          textButton(trans.__('Match exactly'), () => setLoose(false))
        )
      : h(
          'div.lq-Match-advice.lq-Warnings',
          {},
          h('p', {}, none && `${none} `, gain(loose)),
          textButton(trans.__('Ignore case and spaces'), () => setLoose(true))
        );
  };
  const repeats = trans._n(
    '%2 key has several rows in the other table. A join gives a row for each.',
    '%2 keys have several rows in the other table. A join gives a row for each.',
    repeated,
    formatCount(repeated)
  );
  return [
    advice(),
    sideView(trans.__('This table'), ours, trans),
    sideView(other, theirs, trans),
    repeated > 0 && h('p.lq-Warnings', {}, repeats)
  ];
}
