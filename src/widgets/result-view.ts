import { Panel, Widget } from '@lumino/widgets';
import type { MimeBundle } from '../protocol/outputs';
import { fill, h } from './dom';
import type { QueryModel } from './model/query-model';
import { tableOf } from './model/run';
import type { OutputOptions } from './output-options';
import { warningList } from './query-bar';
import { TableWidget } from './table/table';

/** A model's result. One table follows another in the same widget, which keeps its widths and focus. */
export class ResultView extends Panel {
  private readonly notes = new Widget();
  private output?: Widget;
  private drawnNotes = '';

  constructor(
    readonly model: QueryModel,
    private readonly options: OutputOptions,
    private readonly createOther: (bundle: MimeBundle, options: OutputOptions) => Widget
  ) {
    super();
    this.addClass('lq-Result');
    this.addClass('lq-Output');
    this.toggleClass('lq-mod-fills', options.fills ?? false);
    this.notes.addClass('lq-Footer');
    this.addWidget(this.notes);
    model.changed.connect((_, change) => {
      if (change === 'result') this.drawResult();
      this.drawNotes();
    }, this);
    this.drawResult();
    this.drawNotes();
  }

  private drawResult(): void {
    const { model, options } = this;
    const table = tableOf(model.result);
    if (table && this.output instanceof TableWidget) return this.output.setOutput(table);
    this.output?.dispose();
    this.output = table
      ? new TableWidget(table, model, options)
      : model.result && this.createOther(model.result.bundle, options);
    if (!this.output) return;
    this.output.toggleClass('lq-mod-fills', options.fills ?? false);
    this.insertWidget(0, this.output);
  }

  private drawNotes(): void {
    const { failure, result } = this.model;
    // Where the output fills its parent, that shows the error beside the editor.
    const error = this.options.fills ? undefined : failure?.message;
    const warnings = tableOf(result)?.warnings ?? [];
    const state = JSON.stringify([error, warnings]);
    if (state === this.drawnNotes) return;
    this.drawnNotes = state;
    fill(
      this.notes.node,
      error && h('div.lq-Error', { role: 'alert' }, error),
      warningList(warnings)
    );
  }
}
