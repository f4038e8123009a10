import {
  acceptCompletion,
  autocompletion,
  completionKeymap,
  completionStatus,
  startCompletion,
  type CompletionContext,
  type CompletionResult
} from '@codemirror/autocomplete';
import { history, historyKeymap, standardKeymap } from '@codemirror/commands';
import { EditorView, keymap, placeholder, tooltips } from '@codemirror/view';
import { highlightFormula } from '../../../query/editing/highlight';
import { fill, h } from '../../dom';
import { highlighting } from '../../highlighting';
import { LatestRequest } from '../../kernel-client';
import { announceChange } from '../controls';
import type { FormContext } from './form';

/** An editor for a formula, which suggests what may come next and explains the function at the cursor. */
export function formulaField(
  label: string,
  source: string,
  { client, input, trans, closed }: FormContext,
  example = ''
): { node: HTMLElement; value(): string; write(text: string): void } {
  const help = h('div.lq-Formula-help', { role: 'note' });
  const helpRequests = new LatestRequest();
  const explain = async (): Promise<void> => {
    const { doc, selection } = view.state;
    const signal = helpRequests.next();
    const text = await client
      .request(
        'describeFormula',
        { source: doc.toString(), offset: selection.main.head },
        { signal }
      )
      .catch(() => null);
    if (signal.aborted) return;
    const lines = text?.split('\n\n') ?? [];
    fill(help, ...lines.map((line, at) => h(at % 2 === 0 ? 'code' : 'p.lq-Muted', {}, line)));
  };
  const complete = async (at: CompletionContext): Promise<CompletionResult | null> => {
    const text = at.state.doc.toString();
    if (!at.explicit && !at.matchBefore(/[\p{L}\p{N}_'"@]/u)) return null;
    const found = await client
      .request('completeFormula', { input, source: text, offset: at.pos, hasNames: false })
      .catch(() => undefined);
    if (!found) return null;
    const { start: from, end: to } = found.span;
    // Enter must not swap a finished word for a longer one.
    const isWhole = found.suggestions.some(item => item.text === text.slice(from, to));
    if (isWhole && !at.explicit) return null;
    const options = found.suggestions.map(item => ({
      label: item.label,
      apply: item.text,
      detail: item.kind === 'function' ? item.detail?.slice(item.label.length) : item.detail,
      info: item.doc
    }));
    return { from, to, options, filter: false };
  };
  const submit = (): boolean => (view.dom.closest('form')?.requestSubmit(), true);
  const view = new EditorView({
    doc: source,
    selection: { anchor: source.length },
    extensions: [
      autocompletion({
        override: [complete],
        icons: false,
        defaultKeymap: false,
        interactionDelay: 0,
        tooltipClass: () => 'lq-Popup-completions'
      }),
      keymap.of([
        ...completionKeymap,
        { key: 'Tab', run: acceptCompletion },
        { key: 'Enter', run: submit },
        ...historyKeymap,
        ...standardKeymap
      ]),
      history(),
      highlighting(highlightFormula),
      placeholder(example),
      // Inside a panel, the list of completions would be clipped.
      tooltips({ parent: document.body }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': label }),
      EditorView.updateListener.of(({ docChanged, selectionSet, state, startState }) => {
        // A word that is still being completed is no error yet.
        const isSettled = completionStatus(state) === null;
        if (isSettled && (docChanged || completionStatus(startState))) announceChange(node);
        if (docChanged || selectionSet) void explain();
      })
    ]
  });
  closed.addEventListener('abort', () => view.destroy());
  const browse = (): void => {
    view.focus();
    startCompletion(view);
  };
  const node = h(
    'div.lq-Form.lq-Formula',
    {},
    h(
      'div.lq-Line',
      {},
      h('span', {}, label),
      h(
        'button.lq-LinkButton',
        { type: 'button', tabindex: -1, title: 'Ctrl+Space', onclick: browse },
        trans.__('Columns and functions')
      )
    ),
    h('div.lq-Editor', { oninput: (event: Event) => event.stopPropagation() }, view.dom),
    help
  );
  return {
    node,
    value: () => view.state.doc.toString().trim(),
    write: insert => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } })
  };
}
