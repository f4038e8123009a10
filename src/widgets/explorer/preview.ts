import type { TranslationBundle } from '@jupyterlab/translation';
import type { Result } from '../../protocol/comm';
import type { FirstRows } from '../../base/first-rows';
import { fill, h, textButton } from '../dom';
import { firstRowsView } from '../first-rows';
import type { Environment } from '../host';
import { createOutput } from '../output';
import type { QueryModel } from '../model/query-model';
import { ResultView } from '../result-view';
import { Tabs } from './tabs';

/** The result at the selected step, and its metadata. */
export class Preview {
  readonly node: HTMLElement;
  private readonly tabs: Tabs;
  private readonly page = h('div');
  private readonly details = h('div.lq-Details', { tabindex: 0 });
  /** Shown in the result's place while a file loads. */
  private firstRows?: FirstRows;

  constructor(
    private readonly model: QueryModel,
    private readonly environment: Environment,
    private readonly browse: () => void
  ) {
    const { trans } = environment;
    this.tabs = new Tabs(
      [
        { label: trans.__('Result'), node: this.page },
        { label: trans.__('Details'), node: this.details }
      ],
      trans.__('Preview')
    );
    const options = { host: model.host, environment, isTrusted: false, fills: true };
    this.page.append(new ResultView(model, options, createOutput).node);
    this.node = h('section.lq-Preview', { 'aria-label': trans.__('Preview') });
    model.changed.connect((_, change) => {
      const firstRows = model.progress?.firstRows;
      const isStale = change === 'result' || (!model.result && change !== 'data');
      if (firstRows !== this.firstRows || (isStale && !firstRows)) this.draw();
      this.node.classList.toggle('lq-mod-running', model.progress !== undefined && !firstRows);
    });
    this.draw();
  }

  private draw(): void {
    const { model, environment } = this;
    const { trans } = environment;
    const { result } = model;
    this.firstRows = model.progress?.firstRows;
    if (this.firstRows) return fill(this.node, firstRowsView(this.firstRows, trans));
    if (!result) return fill(this.node, !model.progress && !model.failure && this.emptyState());

    fill(this.details, ...detailsOf(result, trans));
    const warnings = result.log.filter(entry => entry.kind === 'warning').length;
    this.tabs.setLabel(
      1,
      warnings > 0
        ? trans._n('Details (%1 warning)', 'Details (%1 warnings)', warnings)
        : trans.__('Details')
    );
    if (!this.node.contains(this.tabs.node)) fill(this.node, this.tabs.node);
  }

  private emptyState(): HTMLElement {
    const { trans } = this.environment;
    if (this.model.text !== '')
      return h(
        'div.lq-Empty',
        {},
        textButton(trans.__('Run the query'), () => this.model.commit())
      );
    return h(
      'div.lq-Empty',
      {},
      h('h3', {}, trans.__('Start with a file')),
      h(
        'p',
        {},
        trans.__(
          'Pick one, then filter, group and chart it by clicking. Each click adds a step to a query that you can put in a notebook.'
        )
      ),
      textButton(trans.__('Browse data'), this.browse),
      h('p', {}, trans.__('Or right-click a file in the file browser, and choose Open in LiQuer.'))
    );
  }
}

function detailsOf({ log, sources, facts }: Result, trans: TranslationBundle): HTMLElement[] {
  const section = (title: string, items: HTMLElement[]): HTMLElement[] =>
    items.length > 0 ? [h('h3', {}, title), h('ul', {}, ...items)] : [];
  return [
    ...section(
      trans.__('Log'),
      log.map(({ kind, message }) => h(`li.lq-mod-${kind}`, {}, message))
    ),
    ...section(
      trans.__('Sources'),
      sources.map(source => h('li', {}, source))
    ),
    h('h3', {}, trans.__('Metadata')),
    h('dl', {}, ...facts.flatMap(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]))
  ];
}
