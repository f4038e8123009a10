// The notes that go with a result: its error, its warnings, and a change to its file.
import type { TranslationBundle } from '@jupyterlab/translation';
import { caretDownIcon } from '@jupyterlab/ui-components';
import { withReadOption } from '../../query/editing/reading';
import { fill, h, iconButton, keepingFocus, keyed, textButton } from '../dom';
import { FileWatch } from '../model/file-watch';
import type { QueryModel } from '../model/query-model';
import { tableOf } from '../model/run';

/**
 * A button that adds a reading option to the step at `step`, or to each step that reads `path`.
 * There is none if that would change no step.
 */
function optionButton(
  model: QueryModel,
  trans: TranslationBundle,
  { option, path, step }: { option: string; path?: string; step?: number }
): HTMLElement | false {
  const changed = (): string[] =>
    model.steps.map((text, index) =>
      (step ?? index) === index ? withReadOption(text, option, path) : text
    );
  return (
    changed().some((text, index) => text !== model.steps[index]) &&
    textButton(trans.__('Read with %1', option), () => model.commitSteps(changed(), model.selected))
  );
}

/** Why the query failed, with a button for each reading option that would get past it. */
export function failureNote(model: QueryModel, trans: TranslationBundle): HTMLElement {
  const node = h('div.lq-Error.lq-Note', { role: 'alert' });
  let drawn: unknown = null;
  const draw = (): void => {
    const { failure, steps } = model;
    if (failure === drawn) return;
    drawn = failure;
    const step = steps.findIndex((_, index) => !model.reportOf(index));
    const buttons = failure?.options?.map(option => optionButton(model, trans, { option, step }));
    fill(node, failure && h('span', {}, failure.message), ...(buttons ?? []));
    node.hidden = !failure;
  };
  model.changed.connect((_, change) => change !== 'result' && draw());
  draw();
  return node;
}

/** A table's warnings, each with the options that its reader offers. They can be folded away. */
export function warningNotes(model: QueryModel, trans: TranslationBundle): HTMLElement {
  const list = h('ul.lq-Warnings', { tabindex: 0, 'aria-label': trans.__('Warnings') });
  const fold = iconButton(caretDownIcon, trans.__('Fold the warnings'), () =>
    setFolded(!node.classList.contains('lq-mod-folded'))
  );
  const node = h('div.lq-WarningBox', {}, list, fold);
  const setFolded = (isFolded: boolean): void => {
    node.classList.toggle('lq-mod-folded', isFolded);
    fold.setAttribute('aria-pressed', String(isFolded));
  };
  let drawn = '';
  const draw = (): void => {
    const { warnings = [], fixes = [] } = tableOf(model.result) ?? {};
    const state = JSON.stringify([warnings, fixes]);
    if (state === drawn) return;
    drawn = state;
    const items = warnings.map((warning, index) =>
      h(
        'li.lq-Note',
        {},
        h('span', {}, warning),
        ...fixes.filter(fix => fix.warning === index).map(fix => optionButton(model, trans, fix))
      )
    );
    fill(list, ...items);
    node.hidden = items.length === 0;
    setFolded(false);
  };
  model.changed.connect(draw);
  draw();
  return node;
}

/** Says that a file has changed on disk, or is being followed. */
export function changeNote(model: QueryModel, trans: TranslationBundle): HTMLElement {
  const node = h('div.lq-Changed.lq-Note', { role: 'status' });
  const watch = FileWatch.of(model);
  let drawn: string | undefined;
  const draw = (): void => {
    const { follows, changedFile } = watch;
    const text = follows
      ? trans.__('Following: this reloads each time its file changes.')
      : changedFile
        ? trans.__('%1 has changed on disk.', changedFile)
        : '';
    if (text === drawn) return;
    drawn = text;
    const toggle = textButton(
      follows ? trans.__('Stop following') : trans.__('Follow'),
      () => (watch.follows = !follows)
    );
    const reload = !follows && textButton(trans.__('Reload'), () => model.refresh());
    keepingFocus(node, () =>
      fill(node, ...(text ? [h('span', {}, text), reload, keyed('follow', toggle)] : []))
    );
    node.hidden = text === '';
  };
  watch.changed.connect(draw);
  draw();
  return node;
}
