// The pieces of the line under a result: its highlighted query, its buttons and its warnings.
import { Dialog, showDialog } from '@jupyterlab/apputils';
import type { TranslationBundle } from '@jupyterlab/translation';
import { addBelowIcon, copyIcon, linkIcon } from '@jupyterlab/ui-components';
import { Widget } from '@lumino/widgets';
import { queryTokens } from '../query/editing/highlight';
import { portableText, shownText } from '../query/editing/spelling';
import { h, iconButton, keyed } from './dom';
import type { Host } from './host';
import { liquerIcon } from './icons';
import { copyText } from './transfer';

function coloured(query: string): HTMLElement {
  const tokens = queryTokens(query).map(({ kind, start, end }) =>
    h(`span.lq-token-${kind}`, {}, query.slice(start, end))
  );
  return h('code.lq-Query', {}, ...tokens);
}

/** A query as people are shown it, in the plain form. */
export function queryCode(query: string): HTMLElement {
  return coloured(shownText(query));
}

/** A button that shows a query's URL form, to be copied. */
export function urlFormButton(
  query: () => string,
  trans: TranslationBundle,
  disabled = false
): HTMLElement {
  const show = async (): Promise<void> => {
    const text = query();
    const { button } = await showDialog({
      title: trans.__('The URL form'),
      body: new Widget({ node: h('div.lq-UrlForm', {}, coloured(text)) }),
      buttons: [
        Dialog.cancelButton({ label: trans.__('Close') }),
        Dialog.okButton({ label: trans.__('Copy') })
      ]
    });
    if (button.accept) await copyText(text);
  };
  return iconButton(linkIcon, trans.__('Show the URL form'), show, disabled);
}

/** What can be done with the query under any inline result. */
export function queryButtons(
  query: string,
  { insertCell, openInExplorer }: Pick<Host, 'insertCell' | 'openInExplorer'>,
  trans: TranslationBundle
): HTMLElement[] {
  return [
    keyed(
      'copy',
      iconButton(copyIcon, trans.__('Copy the query'), () => copyText(portableText(query)))
    ),
    keyed(
      'url',
      urlFormButton(() => query, trans)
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
