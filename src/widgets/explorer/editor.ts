import {
  acceptCompletion,
  autocompletion,
  closeCompletion,
  completionKeymap,
  completionStatus
} from '@codemirror/autocomplete';
import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { history, historyKeymap, insertNewline, standardKeymap } from '@codemirror/commands';
import { StateEffect, StateField } from '@codemirror/state';
import {
  Decoration,
  EditorView,
  keymap,
  placeholder,
  tooltips,
  type DecorationSet
} from '@codemirror/view';
import type { TranslationBundle } from '@jupyterlab/translation';
import type { Failure } from '../../protocol/comm';
import { queryTokens } from '../../query/editing/highlight';
import { h } from '../dom';
import { highlighting } from '../highlighting';
import { LatestRequest } from '../kernel-client';
import type { QueryModel } from '../model/query-model';

const setFailure = StateEffect.define<Failure | undefined>();

/** Underlines the place of the model's failure, until the text changes. */
const underline = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const effect = effects.find(item => item.is(setFailure));
    if (!effect) return docChanged ? Decoration.none : marks;
    const { position, message } = (effect.value as Failure | undefined) ?? {};
    if (!position || newDoc.length === 0) return Decoration.none;
    const from = Math.min(position.offset, newDoc.length - 1);
    const mark = Decoration.mark({ class: 'lq-Underline', attributes: { title: message! } });
    return Decoration.set(
      mark.range(from, Math.min(newDoc.length, from + Math.max(1, position.length)))
    );
  },
  provide: field => EditorView.decorations.from(field)
});

/** Editors in which Tab was pressed while the open list was being brought up to date. */
const pendingAccepts = new WeakSet<EditorView>();

/**
 * Handles Tab while the completions on screen are out of date, by accepting when the new ones come.
 */
function acceptWhenReady(view: EditorView): boolean {
  const isStale =
    completionStatus(view.state) === 'pending' &&
    view.dom.querySelector('.lq-Completions') !== null;
  if (isStale) pendingAccepts.add(view);
  return isStale;
}

const acceptPending = EditorView.updateListener.of(({ view, state, docChanged }) => {
  if (!docChanged && completionStatus(state) === 'pending') return;
  // An editor may not be changed while it updates.
  if (pendingAccepts.delete(view) && !docChanged) queueMicrotask(() => acceptCompletion(view));
});

/**
 * The query's text editor. It highlights as cells do, and asks the kernel for completions and help.
 */
export class QueryEditor {
  readonly node: HTMLElement;
  private readonly view: EditorView;
  private readonly help = h('pre.lq-Help', { hidden: true, role: 'note' });
  private readonly helpRequests = new LatestRequest();
  private underlinedFailure?: Failure;

  constructor(
    private readonly model: QueryModel,
    trans: TranslationBundle
  ) {
    const run = (): boolean => (
      closeCompletion(this.view),
      this.hideHelp(),
      void model.commit(),
      true
    );
    const keys = [
      { key: 'Enter', run },
      { key: 'Shift-Enter', run },
      { key: 'Alt-Enter', run: insertNewline },
      {
        key: 'Escape',
        run: (view: EditorView) => closeCompletion(view) || (this.hideHelp(), model.cancel(), true)
      },
      // Tab accepts a completion if there is one. Otherwise it moves the focus, as keyboard users
      // need.
      { key: 'Tab', run: (view: EditorView) => acceptCompletion(view) || acceptWhenReady(view) },
      { key: 'F1', run: () => (void this.showHelp(), true) },
      {
        key: 'Shift-Tab',
        run: () => this.help.hidden === true && model.text !== '' && (void this.showHelp(), true)
      }
    ];
    const extensions = [
      autocompletion({
        override: [context => this.complete(context)],
        icons: false,
        defaultKeymap: false,
        interactionDelay: 0,
        tooltipClass: () => 'lq-Completions'
      }),
      keymap.of([...keys, ...completionKeymap, ...historyKeymap, ...standardKeymap]),
      history(),
      acceptPending,
      highlighting(text => queryTokens(text)),
      underline,
      placeholder('from data.csv | head'),
      tooltips({ position: 'fixed' }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': trans.__('Query') }),
      EditorView.updateListener.of(
        update => update.docChanged && model.edit(update.state.doc.toString())
      ),
      EditorView.domEventHandlers({ blur: () => void setTimeout(() => this.hideHelp(), 200) })
    ];
    this.view = new EditorView({ doc: model.text, extensions });
    this.node = h('div.lq-Editor', {}, this.view.dom, this.help);
    model.changed.connect(() => queueMicrotask(() => this.follow()));
  }

  focus(): void {
    this.view.focus();
  }

  dispose(): void {
    this.view.destroy();
  }

  /** Bring the editor's text and underline in line with the model. */
  private follow(): void {
    const { text, failure } = this.model;
    const { doc } = this.view.state;
    const edit =
      text === doc.toString()
        ? undefined
        : {
            changes: { from: 0, to: doc.length, insert: text },
            selection: { anchor: text.length }
          };
    if (!edit && failure === this.underlinedFailure) return;
    this.view.dispatch({ ...edit, effects: setFailure.of((this.underlinedFailure = failure)) });
  }

  private async complete({
    state,
    pos,
    explicit
  }: CompletionContext): Promise<CompletionResult | null> {
    const client = explicit ? await this.model.host.connect() : this.model.host.client;
    const query = state.doc.toString();
    const found = await client?.request('complete', { query, offset: pos }).catch(() => undefined);
    if (!found) return null;
    const { start: from, end: to } = found.span;
    const options = found.suggestions
      .filter(({ text }) => explicit || text !== query.slice(from, to))
      .map(({ text, kind, detail }) => ({
        label: text,
        // A usage starts with the name, which the label shows.
        detail: kind === 'command' || kind === 'function' ? detail?.replace(/^\w+\(?/, '') : detail
      }));
    return { from, to, options, filter: false };
  }

  private async showHelp(): Promise<void> {
    const { doc, selection } = this.view.state;
    const signal = this.helpRequests.next();
    const ask = async (): Promise<string | null> =>
      (await this.model.host.connect()).request(
        'help',
        { query: doc.toString(), offset: selection.main.head },
        { signal }
      );
    const text = await ask().catch(() => null);
    if (!signal.aborted) Object.assign(this.help, { textContent: text ?? '', hidden: false });
  }

  private hideHelp(): void {
    this.helpRequests.next();
    this.help.hidden = true;
  }
}
