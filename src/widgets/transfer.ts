// Getting a result out: to the clipboard, as a download, or into the kernel's store.
import { Clipboard, Dialog, InputDialog, Notification, showDialog } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import type { TranslationBundle } from '@jupyterlab/translation';
import { messageOf } from '../base/errors';
import { resultName } from '../query/editing/reading';
import type { Environment } from './host';
import { openMenu } from './menu';
import type { QueryModel } from './model/query-model';
import { tableOf } from './model/run';

export async function copyText(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Over plain HTTP there is no clipboard API.
    Clipboard.copyToSystem(text);
  }
}

export function notifyError(error: unknown): void {
  Notification.error(messageOf(error), { autoClose: 8000 });
}

/** Opens a menu of formats to download. The file comes over the comm, so it passes any proxy. */
export async function downloadResult(
  anchor: Element,
  { result, host }: Pick<QueryModel, 'result' | 'host'>,
  trans: TranslationBundle
): Promise<void> {
  if (!result) return;
  const source = { query: result.query, view: tableOf(result)?.view };
  const { left: x, bottom: y } = anchor.getBoundingClientRect();
  // A saved output lists no formats. Ask the kernel's view for them, which does not run the query.
  const formats =
    result.formats.length > 0
      ? result.formats
      : (await host.client?.request('view', { view: source.view ?? '' }))?.formats;
  if (!formats) throw new Error(trans.__('The kernel no longer holds this table. Run the query.'));
  const download = async (extension: string): Promise<void> => {
    const chunks: BlobPart[] = [];
    const onChunk = (bytes: ArrayBuffer | ArrayBufferView): unknown =>
      chunks.push(bytes as BlobPart);
    const { mimetype } = await (
      await host.connect()
    ).request('download', { ...source, extension }, { onChunk });
    const href = URL.createObjectURL(new Blob(chunks, { type: mimetype }));
    Object.assign(document.createElement('a'), {
      href,
      download: `${resultName(result.query)}.${extension}`
    }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  openMenu(
    formats.map(extension => [
      trans.__('Download as %1', extension),
      () => download(extension).catch(notifyError)
    ]),
    { x, y }
  );
}

/** Ask for a name, write the result to the kernel's store, and say where it is. */
export async function saveResult(
  { result, host }: Pick<QueryModel, 'result' | 'host'>,
  { trans, showFolder }: Environment
): Promise<void> {
  const { query, formats } = result!;
  const stem = `${resultName(query)}-result`;
  const { value: key } = await InputDialog.getText({
    title: trans.__('Save the result as a file'),
    label: trans.__(
      'File name, ending in one of: %1',
      formats.map(format => `.${format}`).join(' ')
    ),
    text: `${stem}.${formats[0] ?? 'csv'}`,
    selectionRange: stem.length,
    okLabel: trans.__('Save'),
    required: true
  });
  if (!key) return;
  const client = await host.connect();
  let saved = await client.request('save', { query, key, replace: false });
  if (!saved) {
    const { button } = await showDialog({
      title: trans.__('Replace %1?', key),
      body: trans.__('There is already a file of this name.'),
      buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: trans.__('Replace') })]
    });
    if (!button.accept) return;
    saved = await client.request('save', { query, key, replace: true });
  }
  const autoClose = 10_000;
  if (!saved?.isFile) {
    const message = trans.__('Saved %1. It is in the LiQuer side panel, under Data › Store.', key);
    return void Notification.success(message, { autoClose });
  }
  const file = PathExt.join(host.folder, key);
  const [name, folder] = [PathExt.basename(file), PathExt.dirname(file)];
  Notification.success(
    folder
      ? trans.__('Saved %1 in the folder %2.', name, folder)
      : trans.__("Saved %1 in the file browser's top folder.", name),
    {
      autoClose,
      actions: showFolder && [
        { label: trans.__('Show the folder'), callback: () => showFolder(folder) }
      ]
    }
  );
}
