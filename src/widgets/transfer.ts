import { Clipboard, Notification } from '@jupyterlab/apputils';
import type { TranslationBundle } from '@jupyterlab/translation';
import { messageOf } from '../base/errors';
import { resultName } from '../query/editing/reading';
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

export function notifyOf(error: unknown): void {
  Notification.error(messageOf(error), { autoClose: 8000 });
}

/** A menu of formats. The chosen one comes over the comm, so it works through any proxy. */
export async function downloadResult(
  anchor: Element,
  { result, host }: Pick<QueryModel, 'result' | 'host'>,
  trans: TranslationBundle
): Promise<void> {
  if (!result) return;
  const source = { query: result.query, view: tableOf(result)?.view };
  const { left: x, bottom: y } = anchor.getBoundingClientRect();
  // A saved output does not say how it can be written, and its query runs only when asked.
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
      () => download(extension).catch(notifyOf)
    ]),
    { x, y }
  );
}
