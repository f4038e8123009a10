// `filters/` shows and edits a table's filters: this bar, and each column's menu
// (`column-menu.ts`), which puts the controls of `fields.ts` in a `popup.ts`.
import { closeIcon, searchIcon } from '@jupyterlab/ui-components';
import { messageOf } from '../../../base/errors';
import { splitSteps } from '../../../query/editing/edit';
import { replacing, searching, searchOf, type Filter } from '../../../query/editing/filters';
import { shownText } from '../../../query/editing/spelling';
import { fill, h, iconButton, iconOf, keepingFocus, keyed, textButton } from '../../dom';
import type { TableContext } from '../context';
import { visibleText } from '../value-text';
import { openColumnMenu } from './column-menu';
import { openPopup } from './popup';

const MAX_LISTED_VALUES = 3;
const SIGNS: Record<string, string> = { eq: '=', ne: '≠', lt: '<', leq: '≤', gt: '>', geq: '≥' };

/** Above the grid: the search of all columns, a chip for each filter, and the given buttons. */
export class FilterBar {
  readonly node: HTMLElement;
  private readonly search: HTMLInputElement;
  private readonly chips: HTMLElement;

  /** @param focusGrid Hands the focus to the grid. */
  constructor(
    private readonly context: TableContext,
    private readonly focusGrid: () => void,
    ...buttons: HTMLElement[]
  ) {
    const { trans } = context;
    const label = trans.__('Search all columns');
    const apply = (): void => context.change(searching(this.search.value));
    this.search = h('input.lq-Input', {
      type: 'search',
      placeholder: label,
      'aria-label': label,
      'aria-keyshortcuts': 'Control+F',
      oninput: () => this.search.value === '' && apply(),
      onkeydown: (event: KeyboardEvent) => {
        // Ctrl+Z here undoes typing, and not a step.
        if (/^[zy]$/i.test(event.key)) event.stopPropagation();
        if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
        event.preventDefault();
        event.stopPropagation();
        if (event.key === 'Enter') return apply();
        this.showSearch();
        focusGrid();
      }
    });
    this.chips = h('div.lq-Chips', { role: 'group', 'aria-label': trans.__('Filters') });
    const field = h('span.lq-Search', {}, this.search, iconOf(searchIcon));
    this.node = h('div.lq-FilterBar', {}, field, this.chips, ...buttons);
  }

  focusSearch(): void {
    this.search.focus();
    this.search.select();
  }

  update(): void {
    const { model, trans, change } = this.context;
    const { filters } = model;
    const hadFocus = this.chips.contains(document.activeElement);
    const clear = textButton(trans.__('Clear all'), () => change(replacing(filters)));
    keepingFocus(this.chips, () =>
      fill(
        this.chips,
        ...filters.map((filter, index) => this.chip(filter, index)),
        filters.length > 1 && clear
      )
    );
    if (hadFocus && !this.chips.contains(document.activeElement)) this.focusGrid();
    if (document.activeElement !== this.search) this.showSearch();
  }

  private showSearch(): void {
    this.search.value = searchOf(this.context.model.steps)?.steps[0].words[0] ?? '';
  }

  private chip(filter: Filter, index: number): HTMLElement {
    const { context } = this;
    const { model, trans, change } = context;
    const { column, steps } = filter;
    const text = steps.map(step => shownText(model.steps[step.index])).join(' | ');
    const isShown = column !== undefined && model.indexOf(column) >= 0;
    const onclick = (): void => {
      if (isShown) openColumnMenu(body, context, column);
      else if (steps[0].verb === 'search') this.focusSearch();
      else this.editAsText(body, filter, text);
    };
    const body: HTMLElement = h(
      'button.lq-Ellipsis',
      { type: 'button', title: text, onclick },
      ...(isShown ? [h('b', {}, column), ' ', ...this.wordsFor(filter)] : [text])
    );
    const clear = iconButton(closeIcon, trans.__('Clear %1', text), () =>
      change(replacing([filter]))
    );
    return h('span.lq-Chip', {}, keyed(`chip${index}`, body), keyed(`clear${index}`, clear));
  }

  private wordsFor({ steps }: Filter): (string | HTMLElement)[] {
    const { trans } = this.context;
    const shown = (value = ''): (string | HTMLElement)[] => (value ? visibleText(value) : ['""']);
    return steps.flatMap(({ verb, words: [, ...values] }, index) => {
      if (verb in SIGNS) return [`${index > 0 ? ', ' : ''}${SIGNS[verb]} `, ...shown(values[0])];
      if (verb === 'between') return trans.__('%1 to %2', values[0], values[1]);
      if (verb === 'contains') return [trans.__('contains'), ' ', ...shown(values[0])];
      if (verb === 'missing') return trans.__('is missing');
      if (verb === 'not_missing') return trans.__('is not missing');
      const listed = values
        .slice(0, MAX_LISTED_VALUES)
        .flatMap((value, at) => [at ? ', ' : '= ', ...shown(value)]);
      return values.length > MAX_LISTED_VALUES
        ? [...listed, ` +${values.length - MAX_LISTED_VALUES}`]
        : listed;
    });
  }

  /**
   * Edit a filter that has no column menu: a formula, or a filter on a column that is not shown.
   */
  private editAsText(anchor: HTMLElement, filter: Filter, text: string): void {
    const { trans, change } = this.context;
    const label = trans.__('Change the filter');
    const input = h('input.lq-Input.lq-Query', { value: text, 'aria-label': label });
    const errorBox = h('div', { role: 'alert' });
    const onSubmit = (): void => {
      try {
        const steps = splitSteps(input.value.trim());
        close();
        change(replacing([filter], ...steps));
      } catch (error) {
        fill(errorBox, h('div.lq-Error', {}, messageOf(error)));
      }
    };
    const fields = h('div', {}, input, errorBox);
    const close = openPopup(anchor, label, { fields, submitLabel: trans.__('Filter'), onSubmit });
  }
}
