import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import type { Kernel } from '@jupyterlab/services';
import { SessionKernel } from './session-host';

/** JupyterLab drops a completion that takes a second. This is just under that. */
const DROPPED_AFTER_MS = 900;
const MAX_RETRIES = 5;

/** The active cell's text and cursor, as a string that tells whether either has changed. */
function cursorStateOf({ content }: NotebookPanel): string | undefined {
  const editor = content.activeCell?.editor;
  if (!editor?.hasFocus()) return undefined;
  return JSON.stringify([editor.getCursorPosition(), editor.model.sharedModel.getSource()]);
}

/**
 * Asks for a completion again if its reply came too late for JupyterLab, and the cursor has not
 * moved. By then the kernel has usually loaded the file, and answers in time.
 */
function askAgainWhenLate(panel: NotebookPanel, ask: () => void): void {
  let request: { time: number; place?: string } | undefined;
  let retries = 0;
  const watch = (_: Kernel.IKernelConnection, { msg }: Kernel.IAnyMessageArgs): void => {
    const type = msg.header.msg_type;
    if (!SessionKernel.of(panel.sessionContext).client) return;
    if (type === 'complete_request')
      request = { time: performance.now(), place: cursorStateOf(panel) };
    if (type !== 'complete_reply' || !request?.place) return;
    const isLate = performance.now() - request.time > DROPPED_AFTER_MS;
    retries = isLate && cursorStateOf(panel) === request.place ? retries + 1 : 0;
    if (retries > 0 && retries <= MAX_RETRIES) setTimeout(ask);
  };
  const { sessionContext } = panel;
  sessionContext.session?.kernel?.anyMessage.connect(watch);
  sessionContext.kernelChanged.connect((_, { newValue }) => newValue?.anyMessage.connect(watch));
}

export const slowCompletionPlugin: JupyterFrontEndPlugin<void> = {
  id: 'jupyterlab-liquer:slow-completion',
  description: 'Shows completions that had to wait for a file to load.',
  autoStart: true,
  requires: [INotebookTracker],
  activate({ commands }, notebooks: INotebookTracker) {
    const ask = (): void => {
      if (!document.querySelector('.jp-Completer:not(.lm-mod-hidden)'))
        void commands.execute('completer:invoke-notebook');
    };
    notebooks.widgetAdded.connect((_, panel) => askAgainWhenLate(panel, ask));
  }
};
