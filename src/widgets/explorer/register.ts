import { Dialog, InputDialog, Notification, showDialog } from '@jupyterlab/apputils';
import type { TranslationBundle } from '@jupyterlab/translation';
import type { CommandInfo } from '../../protocol/comm';
import type { Host } from '../host';
import { KernelFailure } from '../kernel-client';

let lastServer = 'http://127.0.0.1:5000';

/** Ask for a server, and have the kernel send it a command. The secret never reaches the browser. */
export async function registerOnServer(
  { name, attributes }: CommandInfo,
  host: Host,
  trans: TranslationBundle
): Promise<void> {
  const label = trans.__('A server on this machine, started with --allow-registration');
  const { value: server } = await InputDialog.getText({
    title: trans.__('Register %1', name),
    label,
    text: lastServer,
    required: true
  });
  if (!server) return;
  lastServer = server;
  const client = await host.connect();
  const send = (replace: boolean): Promise<string> =>
    client.request('register', { name: `${attributes.ns}/${name}`, server, replace });
  const message = await send(false).catch(async (error: unknown) => {
    if (!(error instanceof KernelFailure) || error.failure.code !== 'command-exists') throw error;
    const buttons = [Dialog.cancelButton(), Dialog.warnButton({ label: trans.__('Replace') })];
    const { button } = await showDialog({
      title: trans.__('Replace %1?', name),
      body: trans.__('The server has a command of this name.'),
      buttons
    });
    return button.accept ? send(true) : undefined;
  });
  if (message) Notification.success(message, { autoClose: 4000 });
}
