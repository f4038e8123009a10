import { Signal } from '@lumino/signaling';
import type { CommandInfo, KernelEvent } from '../../protocol/comm';
import type { KernelClient } from '../kernel-client';
import { KernelCommands } from './commands';

/** Tells a model when the commands or the variables of its current kernel change. */
export class KernelWatch {
  client: KernelClient | null = null;

  constructor(private readonly onChange: (change: 'commands' | 'data') => void) {}

  get commands(): CommandInfo[] {
    return this.client ? KernelCommands.of(this.client).list : [];
  }

  /** Listen to this kernel instead of the last one. */
  setClient(client: KernelClient | null): void {
    if (this.client) {
      this.client.events.disconnect(this.onEvent, this);
      KernelCommands.of(this.client).changed.disconnect(this.onCommands, this);
    }
    this.client = client;
    if (client) {
      client.events.connect(this.onEvent, this);
      KernelCommands.of(client).changed.connect(this.onCommands, this);
    }
  }

  dispose(): void {
    Signal.clearData(this);
  }

  private onEvent(_: KernelClient, event: KernelEvent): void {
    if (event === 'variables') this.onChange('data');
  }

  private onCommands(): void {
    this.onChange('commands');
  }
}
