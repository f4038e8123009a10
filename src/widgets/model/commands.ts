import { Signal } from '@lumino/signaling';
import type { CommandInfo } from '../../protocol/comm';
import type { KernelClient } from '../kernel-client';

const lists = new WeakMap<KernelClient, KernelCommands>();

/** A kernel's commands, fetched once for all the models that use it, and again when they change. */
export class KernelCommands {
  readonly changed = new Signal<this, void>(this);
  list: CommandInfo[] = [];
  private loading?: Promise<void>;

  static of(client: KernelClient): KernelCommands {
    if (!lists.has(client)) lists.set(client, new KernelCommands(client));
    return lists.get(client)!;
  }

  private constructor(private readonly client: KernelClient) {
    client.events.connect((_, event) => {
      if (event === 'commands' && this.loading) this.fetch().catch(() => undefined);
    });
    client.reset.connect(() => (this.loading = undefined));
  }

  load(): Promise<void> {
    return this.loading ?? this.fetch();
  }

  private fetch(): Promise<void> {
    const loading = this.client.request('commands', {}).then(
      list => {
        this.list = list;
        this.changed.emit();
      },
      (error: unknown) => {
        if (this.loading === loading) this.loading = undefined;
        throw error;
      }
    );
    return (this.loading = loading);
  }
}
