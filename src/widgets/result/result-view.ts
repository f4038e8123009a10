// `result/` shows a model's result. `ResultView` picks the widget, and puts `notes.ts` under it.
// `inline-table.ts` wraps it for a notebook, and `result-area.ts` for the panel and workbench.
import { Panel, Widget } from '@lumino/widgets';
import type { MimeBundle } from '../../protocol/outputs';
import { h } from '../dom';
import { FileWatch } from '../model/file-watch';
import type { QueryModel } from '../model/query-model';
import { tableOf } from '../model/run';
import type { OutputOptions } from '../output-options';
import { TableWidget } from '../table/table';
import { changeNote, failureNote, warningNotes } from './notes';

/** A model's result. One table follows another in the same widget, which keeps its widths and focus. */
export class ResultView extends Panel {
  private output?: Widget;
  private readonly visibility = new IntersectionObserver(entries =>
    FileWatch.of(this.model).setVisible(entries.at(-1)!.isIntersecting)
  );

  constructor(
    readonly model: QueryModel,
    private readonly options: OutputOptions,
    private readonly createOther: (bundle: MimeBundle, options: OutputOptions) => Widget
  ) {
    super();
    const { trans } = options.environment;
    this.addClass('lq-Result');
    this.addClass('lq-Output');
    this.toggleClass('lq-mod-fills', options.fills ?? false);
    const notes = h(
      'div.lq-Footer.lq-Notes',
      {},
      // A parent that the output fills shows the error itself, beside its editor.
      !options.fills && failureNote(model, trans),
      changeNote(model, trans),
      warningNotes(model, trans)
    );
    this.addWidget(new Widget({ node: notes }));
    model.changed.connect((_, change) => change === 'result' && this.draw(), this);
    this.draw();
    this.visibility.observe(this.node);
  }

  override dispose(): void {
    this.visibility.disconnect();
    FileWatch.of(this.model).setVisible(false);
    super.dispose();
  }

  private draw(): void {
    const { model, options } = this;
    const table = tableOf(model.result);
    if (table && this.output instanceof TableWidget) return this.output.setOutput(table);
    this.output?.dispose();
    this.output = table
      ? new TableWidget(table, model, options)
      : model.result && this.createOther(model.result.bundle, options);
    if (this.output) {
      this.output.toggleClass('lq-mod-fills', options.fills ?? false);
      this.insertWidget(0, this.output);
    }
    // Tables and charts put the query line in their footers. For other results it goes here.
    if (options.queryLine && !this.node.contains(options.queryLine))
      this.node.append(options.queryLine);
  }
}
