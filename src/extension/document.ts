// Lets a table file open as a JupyterLab document, without the browser ever fetching its content.
import { Notification } from '@jupyterlab/apputils';
import {
  ABCWidgetFactory,
  DocumentModel,
  DocumentWidget,
  TextModelFactory,
  type DocumentRegistry
} from '@jupyterlab/docregistry';
import type { TranslationBundle } from '@jupyterlab/translation';
import type { LazyPanel } from '../widgets/lazy-panel';
import type { WorkbenchPage } from '../widgets/workbench/page';

export const MODEL_NAME = 'liquer-unread';

export type TableDocument = DocumentWidget<LazyPanel<WorkbenchPage>>;

/** The model of a file that only the kernel reads. It is empty, so it must never be saved. */
export class EmptyModelFactory extends TextModelFactory {
  override get name(): string {
    return MODEL_NAME;
  }

  /** With no format, JupyterLab's document context fetches neither the content nor its hash. */
  override get fileFormat(): null {
    return null;
  }

  override get collaborative(): boolean {
    return false;
  }

  override createNew(): DocumentRegistry.ICodeModel {
    // JupyterLab assumes that a collaborative model is saved elsewhere. For any other model, it
    // would copy the whole file to a checkpoint on opening it.
    return Object.assign(new DocumentModel({ collaborationEnabled: true }), { readOnly: true });
  }
}

/** Makes a file's tab, with every way of saving over the file turned off. */
export class TableDocumentFactory extends ABCWidgetFactory<TableDocument> {
  constructor(
    options: DocumentRegistry.IWidgetFactoryOptions<TableDocument>,
    private readonly trans: TranslationBundle,
    private readonly createContent: (context: DocumentRegistry.Context) => LazyPanel<WorkbenchPage>
  ) {
    super(options);
  }

  protected createNewWidget(context: DocumentRegistry.Context): TableDocument {
    // Not every way to save asks whether the model is read-only, and each would write an empty file.
    context.save = async () => undefined;
    // Ctrl+S would go on to copy the whole file, and reverting would write an old copy over it.
    context.createCheckpoint = async () => ({ id: '', last_modified: '' });
    context.listCheckpoints = async () => [];
    context.saveAs = async () => {
      const advice = this.trans.__('To save this table, use Download or Save in its toolbar.');
      Notification.info(advice, { autoClose: 5000 });
      return false;
    };
    return new DocumentWidget({ context, content: this.createContent(context) });
  }
}
