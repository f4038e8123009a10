import { Panel, Widget } from '@lumino/widgets';
import { messageOf } from '../../base/errors';
import type { ProgressInfo } from '../../protocol/comm';
import { fill, h, textButton } from '../dom';
import { firstRowsView } from '../first-rows';
import type { Environment, Host } from '../host';
import { LatestRequest } from '../kernel-client';
import { createOutput } from '../output';
import { queryCode } from '../query-bar';

/** A query's result at full size. It runs nothing until `run` is called or the user asks. */
export class ResultPage extends Panel {
  private readonly notice = new Widget();
  private readonly latest = new LatestRequest();

  constructor(
    /** The kernel to run in, and the query as seen from its folder. */
    private readonly source: () => { query: string; host: Host },
    private readonly environment: Environment
  ) {
    super();
    this.addClass('lq-ResultPage');
    this.notice.addClass('lq-Empty');
    this.addWidget(this.notice);
    this.offer();
  }

  async run(): Promise<void> {
    const { environment } = this;
    const { query, host } = this.source();
    const note = h('div');
    fill(this.notice.node, h('progress', { 'aria-label': environment.trans.__('Progress') }), note);
    const onProgress = ({ message = '', firstRows }: ProgressInfo): void => {
      note.textContent = message;
      if (firstRows) note.after(firstRowsView(firstRows, environment.trans));
    };
    try {
      const { bundle } = await (
        await host.connect()
      ).request('run', { query }, { signal: this.latest.next(), onProgress });
      fill(this.notice.node);
      this.notice.hide();
      this.addWidget(createOutput(bundle, { host, environment, isTrusted: false, fills: true }));
    } catch (error) {
      this.offer(messageOf(error));
    }
  }

  override dispose(): void {
    this.latest.next();
    super.dispose();
  }

  private offer(error?: string): void {
    const run = textButton(this.environment.trans.__('Run the query'), () => this.run());
    fill(
      this.notice.node,
      queryCode(this.source().query),
      error && h('div.lq-Error', { role: 'alert' }, error),
      run
    );
  }
}
