import { caretUpIcon, folderIcon, spreadsheetIcon } from '@jupyterlab/ui-components';
import { messageOf } from '../../../base/errors';
import { DataBranch, type DataNode } from '../../../protocol/comm';
import { decodeToken } from '../../../query/token';
import { fill, h, iconButton, iconOf } from '../../dom';
import { LatestRequest } from '../../kernel-client';
import { failureOf } from '../../model/run';
import { isTableFile } from '../../table-files';
import { announceChange } from '../controls';
import { fileOfLink, isLink, linkText, linkTo, linkToFile, wordsOf } from '../links';
import type { FormContext } from './form';

const textOf = (token: string): string =>
  fileOfLink(token) ?? (isLink(token) ? linkText(token) : decodeToken(token));

/**
 * The folder that the list opens in: that of the query's first file, where related tables often
 * are.
 */
function startingPath({ model }: FormContext): string[] {
  const [name, path = ''] = wordsOf(model.steps[0] ?? '').map(decodeToken);
  const isNear = /^(df_)?from$/.test(name) && !/^(\w+:|[/\\~])|\*.*\//.test(path);
  return [DataBranch.files, ...(isNear ? path.split('/').slice(0, -1) : [])];
}

/** A control for another table: a file, stored table or variable from a list, or a query. */
export function tableField(
  { label, optional }: { label: string; optional?: boolean },
  token: string,
  context: FormContext
): { node: HTMLElement; token(): string } {
  const { model, client, trans } = context;
  let picked = token;
  const input = h('input.lq-Input', {
    value: textOf(token),
    required: !optional,
    placeholder: trans.__('Pick below, or type a path or query'),
    'aria-label': label,
    spellcheck: 'false'
  });
  const read = (): string => {
    const text = input.value.trim();
    input.setCustomValidity('');
    if (text === '' || (isLink(picked) && text === textOf(picked))) return text && picked;
    const command = /^\w+(?=\s)/.exec(text)?.[0] ?? '';
    const isQuery = /^\/?((df_)?from-|-R)|\|/.test(text) || model.isCommand(command);
    try {
      return isTableFile(text) && !isQuery ? linkToFile(text) : linkTo(text);
    } catch (error) {
      input.setCustomValidity(failureOf(error).message);
      return '';
    }
  };

  const list = h('div.lq-Files', { role: 'group', 'aria-label': trans.__('Tables') });
  const setOpen = (isOpen: boolean): void => {
    list.hidden = !isOpen;
    toggle.setAttribute('aria-expanded', String(isOpen));
    if (isOpen && !list.hasChildNodes()) void show(startingPath(context));
  };
  const row = ({ label: name, detail, query, path }: DataNode, icon = folderIcon): HTMLElement => {
    const onclick = (): unknown => {
      if (!query) return show(path!);
      picked = `~X~${query.startsWith('-') ? '' : '/'}${query}~E`;
      input.value = textOf(picked);
      // Scroll to the path's end, which names the file. With an ellipsis, the field would go blank.
      input.style.textOverflow = 'clip';
      input.scrollLeft = input.scrollWidth;
      setOpen(false);
      toggle.focus();
      return announceChange(input);
    };
    return h(
      'button.lq-Row-label',
      { type: 'button', title: name, disabled: !query && !path, onclick },
      iconOf(query ? spreadsheetIcon : icon),
      h('span.lq-Ellipsis', {}, name),
      detail && h('span.lq-Muted', {}, detail)
    );
  };
  const listings = new LatestRequest();
  const show = async (path: string[]): Promise<void> => {
    const signal = listings.next();
    const rows = await client.request('data', { path }, { signal }).then(
      nodes =>
        nodes
          .filter(node => node.kind !== 'variable' && node.path?.[0] !== DataBranch.cache)
          .filter(node => node.kind !== 'file' || !node.query)
          .map(node => row(node)),
      (error: unknown) => [h('div.lq-Error', {}, messageOf(error))]
    );
    if (signal.aborted) return;
    const up = trans.__('Up from %1', path.at(-1));
    const hadFocus = list.contains(document.activeElement);
    fill(
      list,
      path.length > 0 && row({ label: up, kind: 'folder', path: path.slice(0, -1) }, caretUpIcon),
      ...(rows.length > 0 ? rows : [h('p.lq-Muted', {}, trans.__('No tables here.'))])
    );
    if (hadFocus) list.querySelector('button')?.focus();
  };
  const toggle = iconButton(folderIcon, trans.__('Browse tables'), () => setOpen(!!list.hidden));
  setOpen(token === '');
  input.addEventListener('input', read);
  return { node: h('div.lq-Form', {}, h('div.lq-Line', {}, input, toggle), list), token: read };
}
