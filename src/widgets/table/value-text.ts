import type { TranslationBundle } from '@jupyterlab/translation';
import { h } from '../dom';

/** A value on one line, with marks for its line breaks and for the spaces at its ends. */
export function visibleText(value: string): (string | HTMLElement)[] {
  const text = value.replace(/\r\n?|\n/g, '↵');
  const core = text.trim();
  const start = text.length - text.trimStart().length;
  const marks = (spaces: string): HTMLElement[] =>
    spaces ? [h('span.lq-Spaces', {}, spaces.replace(/[^\t]/g, '·').replaceAll('\t', '→'))] : [];
  return [...marks(text.slice(0, start)), core, ...marks(text.slice(start + core.length))];
}

/** A value in a list, where empty text needs a name. */
export function valueLabel(value: string, trans: TranslationBundle): HTMLElement {
  return value === ''
    ? h('i.lq-Ellipsis', {}, trans.__('empty'))
    : h('span.lq-Ellipsis.lq-Value', { title: value }, ...visibleText(value));
}
