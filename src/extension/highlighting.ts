import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { EditorExtensionRegistry, IEditorExtensionRegistry } from '@jupyterlab/codemirror';
import { cellTokens, pythonCellTokens } from '../query/editing/cell-tokens';
import { highlighting } from '../widgets/highlighting';

/**
 * Longer text is not highlighted: it is a file rather than a cell, and is rescanned at every key.
 */
const MAX_LENGTH = 100_000;

export const highlightingPlugin: JupyterFrontEndPlugin<void> = {
  id: 'jupyterlab-liquer:highlighting',
  description: 'Colours queries in LiQuer magics.',
  autoStart: true,
  requires: [IEditorExtensionRegistry],
  activate(_, extensions: IEditorExtensionRegistry) {
    extensions.addExtension({
      name: 'jupyterlab-liquer:magics',
      factory({ model }) {
        // A code cell is plain text until its kernel has named the language.
        const isCode = (): boolean =>
          /typescript|python|text\/plain/.test(model.mimeType) && 'outputs' in model;
        const tokensOf = (text: string): ReturnType<typeof cellTokens> =>
          model.mimeType.includes('python') ? pythonCellTokens(text) : cellTokens(text);
        return EditorExtensionRegistry.createImmutableExtension(
          highlighting(text =>
            text.length < MAX_LENGTH && text.includes('%lq') && isCode() ? tokensOf(text) : []
          )
        );
      }
    });
  }
};
