import type { CommandInfo } from '../../protocol/comm';
import { messageOf } from '../../base/errors';
import { fill, h, textButton } from '../dom';
import type { Environment } from '../host';
import { queryCode } from '../query-bar';
import { notifyError } from '../transfer';
import type { QueryModel } from '../model/query-model';
import { registerOnServer } from './register';
import { byModule, USER_MODULE } from '../steps/catalogue';

/** The kernel's commands with their docs. */
export class CommandList {
  readonly node: HTMLElement;
  private readonly list = h('div.lq-Scroll.lq-Commands');
  private readonly search: HTMLInputElement;

  constructor(
    private readonly model: QueryModel,
    private readonly environment: Environment,
    private readonly use: (name: string) => void
  ) {
    const label = environment.trans.__('Search commands');
    this.search = h('input.lq-Input', {
      type: 'search',
      placeholder: label,
      'aria-label': label,
      oninput: () => this.draw()
    });
    this.node = h('div', {}, h('div.lq-Bar', {}, this.search), this.list);
    model.changed.connect((_, change) => change === 'commands' && this.draw());
    this.draw();
  }

  load(): void {
    this.draw();
    this.model
      .loadCommands()
      .catch((error: unknown) =>
        fill(this.list, h('div.lq-Error', { role: 'alert' }, messageOf(error)))
      );
  }

  private draw(): void {
    const {
      model,
      environment: { trans }
    } = this;
    const words = this.search.value.toLowerCase().split(/\s+/);
    const found = model.commands.filter(({ name, doc, module }) =>
      words.every(word => `${name} ${doc} ${module}`.toLowerCase().includes(word))
    );
    const groups = byModule(found).flatMap(([module, commands]) => [
      h('h3', {}, trans.__(module)),
      ...commands.map(command => this.item(command))
    ]);
    const empty =
      model.commands.length > 0
        ? trans.__('No command matches. Define your own in a cell with lq.command(…).')
        : trans.__('Asking the kernel…');
    fill(this.list, ...(groups.length > 0 ? groups : [h('p.lq-Empty', {}, empty)]));
  }

  private item(command: CommandInfo): HTMLElement {
    const { name, doc, plain_usage: usage, example, module } = command;
    const { trans, settings } = this.environment;
    const register = (): unknown =>
      registerOnServer(command, this.model.host, trans).catch(notifyError);
    return h(
      'details.lq-Command',
      {},
      h(
        'summary.lq-Ellipsis',
        {},
        h('span.lq-token-command', {}, name),
        h('span.lq-Muted', {}, doc)
      ),
      h(
        'div.lq-Form',
        {},
        h('code', {}, usage),
        doc && h('p', {}, doc),
        example && queryCode(example),
        textButton(trans.__('Add as a step'), () => this.use(name)),
        settings.remoteRegistration &&
          module === USER_MODULE &&
          textButton(trans.__('Register on a server…'), register)
      )
    );
  }
}
