import { Clipboard, Notification } from '@jupyterlab/apputils';
import type { TranslationBundle } from '@jupyterlab/translation';
import type { Methods } from '../protocol/comm';
import { messageOf } from '../base/errors';
import type { Host } from './host';
import { openMenu } from './menu';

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
export function openDownloadMenu(
  anchor: Element,
  formats: readonly string[],
  source: Omit<Methods['download'][0], 'extension'>,
  host: Host,
  trans: TranslationBundle
): void {
  const download = async (extension: string): Promise<void> => {
    const chunks: BlobPart[] = [];
    const onChunk = (bytes: ArrayBuffer | ArrayBufferView): unknown =>
      chunks.push(bytes as BlobPart);
    const { mimetype } = await (
      await host.connect()
    ).request('download', { ...source, extension }, { onChunk });
    const href = URL.createObjectURL(new Blob(chunks, { type: mimetype }));
    Object.assign(document.createElement('a'), { href, download: `data.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  openMenu(
    formats.map(extension => [
      trans.__('Download as %1', extension),
      () => download(extension).catch(notifyOf)
    ]),
    anchor
  );
}
