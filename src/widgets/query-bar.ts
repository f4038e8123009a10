import type { TranslationBundle } from '@jupyterlab/translation';
import { addBelowIcon, copyIcon } from '@jupyterlab/ui-components';
import { queryTokens } from '../query/highlight';
import { h, iconButton, keyed } from './dom';
import type { Host } from './host';
import { liquerIcon } from './icons';
import { copyText } from './transfer';

export function queryCode(query: string): HTMLElement {
  const tokens = queryTokens(query).map(({ kind, start, end }) =>
    h(`span.lq-token-${kind}`, {}, query.slice(start, end))
  );
  return h('code.lq-Query', {}, ...tokens);
}

/** What can be done with the query under any inline result. */
export function queryButtons(query: string, host: Host, trans: TranslationBundle): HTMLElement[] {
  const { insertCell, openInExplorer } = host;
  return [
    keyed(
      'copy',
      iconButton(copyIcon, trans.__('Copy the query'), () => copyText(query))
    ),
    ...(insertCell
      ? [
          keyed(
            'insert',
            iconButton(addBelowIcon, trans.__('Insert as a cell'), () => insertCell(query))
          )
        ]
      : []),
    ...(openInExplorer
      ? [
          keyed(
            'open',
            iconButton(liquerIcon, trans.__('Open in LiQuer'), () => openInExplorer(query))
          )
        ]
      : [])
  ];
}

export function warningList(warnings: readonly string[]): HTMLElement | false {
  return (
    warnings.length > 0 && h('ul.lq-Warnings', {}, ...warnings.map(warning => h('li', {}, warning)))
  );
}
