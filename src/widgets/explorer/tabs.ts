import { UUID } from '@lumino/coreutils';
import { h } from '../dom';

interface Tab {
  readonly label: string;
  readonly node: HTMLElement;
  onShow?(): void;
}

/** A row of tabs over their pages, with arrow keys between them. */
export class Tabs {
  readonly node: HTMLElement;
  shown = 0;
  private readonly buttons: HTMLElement[];

  constructor(
    private readonly tabs: readonly Tab[],
    label: string,
    first = 0
  ) {
    this.buttons = tabs.map((tab, index) => {
      const id = `lq-${UUID.uuid4()}`;
      tab.node.classList.add('lq-Page');
      Object.entries({ role: 'tabpanel', 'aria-labelledby': id }).forEach(([name, value]) =>
        tab.node.setAttribute(name, value)
      );
      const onkeydown = ({ key }: KeyboardEvent): void => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
        if (step) this.buttons[this.show((index + step + tabs.length) % tabs.length)].focus();
      };
      return h(
        'button',
        { type: 'button', role: 'tab', id, onclick: () => this.show(index), onkeydown },
        tab.label
      );
    });
    this.node = h(
      'div.lq-Tabs',
      {},
      h('div.lq-Tabs-bar', { role: 'tablist', 'aria-label': label }, ...this.buttons),
      ...tabs.map(tab => tab.node)
    );
    this.show(first);
  }

  show(shown: number): number {
    this.shown = shown;
    this.tabs.forEach((tab, index) => {
      tab.node.hidden = index !== shown;
      this.buttons[index].tabIndex = index === shown ? 0 : -1;
      this.buttons[index].setAttribute('aria-selected', String(index === shown));
    });
    this.tabs[shown].onShow?.();
    return shown;
  }

  setLabel(index: number, label: string): void {
    this.buttons[index].textContent = label;
  }
}
