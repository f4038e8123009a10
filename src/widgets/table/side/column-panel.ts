import { UUID } from '@lumino/coreutils';
import { fill, h, keepingFocus } from '../../dom';
import { LatestRequest } from '../../kernel-client';
import type { TableContext } from '../context';
import { columnDetails } from './column-details';

/** The list of columns, which can be searched, and the details of the chosen one. */
export class ColumnPanel {
  readonly node: HTMLElement;
  private readonly id = `lq-${UUID.uuid4()}`;
  private readonly search: HTMLInputElement;
  private readonly list: HTMLElement;
  private readonly details: HTMLElement;
  private readonly requests = new LatestRequest();
  private listed: string[] = [];
  private chosen?: string;

  /** @param reveal Scrolls the grid to a column. */
  constructor(
    private readonly context: TableContext,
    private readonly reveal: (name: string) => void
  ) {
    const { trans } = context;
    const label = trans.__('Find a column');
    const onkeydown = (event: KeyboardEvent): void => {
      const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
      if (step === undefined) return;
      event.preventDefault();
      this.choose(this.listed[Math.max(0, this.listed.indexOf(this.chosen!) + step)]);
    };
    this.search = h('input.lq-Input', {
      role: 'combobox',
      placeholder: label,
      'aria-label': label,
      'aria-expanded': true,
      'aria-controls': this.id,
      oninput: () => this.drawList(),
      onkeydown
    });
    this.list = h('div.lq-Columns-list', {
      id: this.id,
      role: 'listbox',
      tabindex: 0,
      'aria-label': trans.__('Columns'),
      onkeydown
    });
    this.details = h('div.lq-Columns-details', {
      role: 'group',
      tabindex: 0,
      'aria-label': trans.__('Details of the column')
    });
    const finder = h('div.lq-Columns-finder', {}, this.search, this.list);
    this.node = h('div.lq-Columns', {}, finder, this.details);
  }

  focus(): void {
    this.search.focus();
  }

  choose(name: string | undefined): void {
    if (name === undefined) return;
    this.chosen = name;
    this.update();
    this.reveal(name);
  }

  update(): void {
    const { model } = this.context;
    const column = model.columns[Math.max(0, model.indexOf(this.chosen ?? ''))];
    const hadFocus = this.details.contains(document.activeElement);
    this.chosen = column.name;
    this.drawList();
    keepingFocus(this.details, () =>
      fill(this.details, ...columnDetails(this.context, column, this.requests.next()))
    );
    if (hadFocus && !this.details.contains(document.activeElement)) this.details.focus();
  }

  stop(): void {
    this.requests.next();
  }

  private drawList(): void {
    const words = this.search.value.toLowerCase().split(/\s+/);
    const columns = this.context.model.columns.filter(({ name }) =>
      words.every(word => name.toLowerCase().includes(word))
    );
    this.listed = columns.map(column => column.name);
    const options = columns.map(({ name, type }, index) =>
      h(
        'div',
        {
          id: `${this.id}-${index}`,
          role: 'option',
          'aria-selected': name === this.chosen,
          onclick: () => this.choose(name)
        },
        h('span.lq-Ellipsis', { title: name }, name),
        h('span.lq-Columns-type', {}, type)
      )
    );
    const { list } = this;
    fill(list, ...options);
    const option = options[this.listed.indexOf(this.chosen!)] as HTMLElement | undefined;
    for (const node of [this.search, list])
      node.setAttribute('aria-activedescendant', option?.id ?? '');
    // `scrollIntoView` would move the notebook too.
    if (option) {
      const lowest = option.offsetTop + option.offsetHeight - list.clientHeight;
      list.scrollTop = Math.min(option.offsetTop, Math.max(list.scrollTop, lowest));
    }
  }
}
