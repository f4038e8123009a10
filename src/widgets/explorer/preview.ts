import type { TranslationBundle } from '@jupyterlab/translation';
import type { Result } from '../../protocol/comm';
import { fill, h, textButton } from '../dom';
import type { Environment } from '../host';
import type { QueryModel } from '../model/query-model';
import { ResultArea } from '../result/result-area';
import { Tabs } from './tabs';

/** The result at the selected step, and its metadata, for a query that no other view shows. */
export function preview(
  model: QueryModel,
  environment: Environment,
  browse: () => void
): HTMLElement {
  const { trans } = environment;
  const area = new ResultArea(model, environment, welcome(trans, browse));
  const tabs = new Tabs(
    [
      { label: trans.__('Result'), node: area.node },
      { label: trans.__('Details'), node: details(model, trans) }
    ],
    trans.__('Preview')
  );
  const node = h(
    'section.lq-Preview.lq-mod-empty',
    { 'aria-label': trans.__('Preview') },
    tabs.node
  );
  model.changed.connect((_, change) => {
    if (change !== 'result') return;
    const warnings = model.result?.log.filter(entry => entry.kind === 'warning').length;
    tabs.setLabel(
      1,
      warnings
        ? trans._n('Details (%1 warning)', 'Details (%1 warnings)', warnings)
        : trans.__('Details')
    );
    node.classList.toggle('lq-mod-empty', !model.result);
    if (!model.result) tabs.show(0);
  });
  return node;
}

/** The result's log, sources and metadata. */
export function details(model: QueryModel, trans: TranslationBundle): HTMLElement {
  const node = h('div.lq-Details', { tabindex: 0 });
  // A saved output has no metadata.
  const draw = (): void =>
    fill(node, ...(model.result?.facts.length ? detailsOf(model.result, trans) : []));
  model.changed.connect((_, change) => change === 'result' && draw());
  draw();
  return node;
}

function welcome(trans: TranslationBundle, browse: () => void): HTMLElement {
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
    textButton(trans.__('Browse data'), browse),
    h('p', {}, trans.__('Or double-click a table in the file browser, to see it at full size.'))
  );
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
