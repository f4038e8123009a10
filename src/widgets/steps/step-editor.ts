// `steps/` adds and edits steps without typing. `StepEditor` opens `picker.ts`, which lists the
// entries of `catalogue.ts`, and then `step-form.ts`, which previews and submits one of `forms/`.
import type { TranslationBundle } from '@jupyterlab/translation';
import { addIcon } from '@jupyterlab/ui-components';
import type { CommandInfo } from '../../protocol/comm';
import { joinSteps } from '../../query/editing/edit';
import { extendQuery } from '../../query/steps';
import { decodeToken } from '../../query/token';
import { fill, h, iconOf } from '../dom';
import { LatestRequest } from '../kernel-client';
import type { QueryModel } from '../model/query-model';
import { tableOf } from '../model/run';
import { notifyError } from '../transfer';
import type { Cleaning } from './cleaning';
import { focusFirst } from './controls';
import type { FormContext } from './forms/form';
import { wordsOf } from './links';
import { stepPicker } from './picker';
import { stepForm } from './step-form';

/** The "Add step" button, and in its place the list of steps or a step's form. */
export class StepEditor {
  readonly node: HTMLElement;
  private readonly addButton: HTMLElement;
  private readonly holder = h('div.lq-StepEditor-holder', { hidden: true });
  private readonly openRequests = new LatestRequest();
  /** The steps and folder for which the list or form was opened. It closes when they change. */
  private openFor?: string;

  constructor(
    private readonly model: QueryModel,
    private readonly trans: TranslationBundle
  ) {
    this.addButton = h(
      'button.lq-Button.lq-Steps-add',
      { type: 'button', onclick: () => this.add() },
      iconOf(addIcon),
      trans.__('Add step')
    );
    const onkeydown = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape' || this.openFor === undefined) return;
      event.stopPropagation();
      // A list of suggestions closes first.
      if (!event.defaultPrevented) this.closeAndRefocus();
    };
    this.node = h('div.lq-StepEditor', { onkeydown }, this.holder, this.addButton);
    model.changed.connect(() => {
      if (this.openFor !== undefined && this.openFor !== this.state) this.close();
    });
  }

  /** Offer the steps that can follow the one being shown, or open one command's form. */
  add(name = '', cleaning?: Cleaning): void {
    const { model, trans } = this;
    void this.open(async signal => {
      const index = (model.selected ?? model.steps.length - 1) + 1;
      const command = this.commandsAt(index, name).at(-1);
      if (!command)
        return stepPicker(
          this.commandsAt(index),
          trans,
          entry => this.add(entry.command.name, entry.cleaning),
          () => this.closeAndRefocus()
        );
      const starts = !command.state_argument && index > 0 && command.name !== 'sql';
      return stepForm(await this.contextAt(starts ? 0 : index, signal), {
        command,
        tokens: [],
        cleaning,
        submitLabel: trans.__('Add'),
        onSubmit: steps => this.commit(starts ? steps : model.steps.toSpliced(index, 0, ...steps)),
        onCancel: () => this.closeAndRefocus(),
        onBack: () => this.add()
      });
    });
  }

  /** Open a step in its form. */
  edit(index: number): void {
    const { model, trans } = this;
    void this.open(async signal => {
      const [name, ...tokens] = wordsOf(model.steps[index]);
      const command = this.commandsAt(index, name).at(-1);
      if (!command) throw new Error(trans.__('There is no command "%1".', name));
      return stepForm(await this.contextAt(index, signal), {
        command,
        tokens,
        submitLabel: trans.__('Apply'),
        onSubmit: steps => this.commit(model.steps.toSpliced(index, 1, ...steps)),
        onCancel: () => this.closeAndRefocus()
      });
    });
  }

  private get state(): string {
    return JSON.stringify([this.model.steps, this.model.folder]);
  }

  /**
   * The commands with this name, or with no name, those that can be the step at `index`. Of
   * commands that share a name, the one that the namespaces in force would pick is last.
   */
  private commandsAt(index: number, name?: string): CommandInfo[] {
    const { steps, commands } = this.model;
    const chosen = steps.slice(0, index).findLast(step => step.startsWith('ns-'));
    const namespaces = [
      'root',
      ...wordsOf(chosen ?? '')
        .slice(1)
        .reverse()
    ];
    const place = ({ attributes }: CommandInfo): number => namespaces.indexOf(attributes.ns);
    if (name !== undefined)
      return commands.filter(each => each.name === name).sort((a, b) => place(a) - place(b));
    const type = this.model.reportOf(index - 1)?.type;
    const suits = ({ name: own, state_argument: takes }: CommandInfo): boolean =>
      own === 'sql' ||
      (index === 0 ? !takes : !!takes && (!takes.type || !type || takes.type === type));
    return commands.filter(command => place(command) >= 0 && suits(command));
  }

  /** What a form needs to know about the table that the step at `index` is given. */
  private async contextAt(index: number, closed: AbortSignal): Promise<FormContext> {
    const { model, trans } = this;
    const client = await model.host.connect();
    const query = joinSteps(model.steps.slice(0, index));
    const view = model.result?.query === query ? tableOf(model.result)?.view : undefined;
    const input = { query, view };
    const [{ functions }, columns] = await Promise.all([
      client.request('vocabulary', {}, { signal: closed }),
      index === 0 ? [] : client.request('columns', input, { signal: closed }).catch(() => [])
    ]);
    closed.throwIfAborted();
    const extend = (actions: string): string => extendQuery(query, actions);
    const complete: FormContext['complete'] = (action, signal) =>
      client
        .request('complete', { query: extend(action), offset: extend(action).length }, { signal })
        .then(({ suggestions }) => suggestions.map(({ text }) => decodeToken(text)))
        .catch(() => []);
    return { model, client, trans, input, columns, functions, closed, extend, complete };
  }

  private async open(make: (signal: AbortSignal) => Promise<HTMLElement>): Promise<void> {
    const signal = this.openRequests.next();
    this.openFor = undefined;
    this.model.trial.end();
    try {
      await this.model.loadCommands();
      signal.throwIfAborted();
      this.openFor = this.state;
      const content = await make(signal);
      signal.throwIfAborted();
      this.show(content);
      content.querySelector<HTMLElement>('[type=submit]')?.focus();
      focusFirst(content);
    } catch (error) {
      if (signal.aborted) return;
      this.close();
      notifyError(error);
    }
  }

  private show(content?: HTMLElement): void {
    fill(this.holder, content);
    this.holder.hidden = !content;
    this.addButton.hidden = !!content;
    this.node.classList.toggle('lq-mod-open', !!content);
  }

  /**
   * Make these steps the query. The trial is not ended, so its preview stays until the result
   * comes.
   */
  private commit(steps: string[]): void {
    this.hideContent();
    this.addButton.focus();
    void this.model.commitSteps(steps);
  }

  private closeAndRefocus(): void {
    this.close();
    this.addButton.focus();
  }

  private close(): void {
    this.hideContent();
    this.model.trial.end();
  }

  private hideContent(): void {
    this.openFor = undefined;
    this.openRequests.next();
    this.show();
  }
}
