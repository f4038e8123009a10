import { DataFrame } from '../../dataframe/dataframe';
import type { Engine, HostVariables, VariableOutline } from '../../engine/engine';
import { scratchPath } from '../../runtime/files/scratch';
import { ABSENT } from '../../runtime/files/versions';
import type { Channel } from './channel';
import { logWarnings, PYTHON, type Sent, type Values } from './values';

/**
 * A short description of each variable. A number or a short text has its `value`, for completion.
 */
export type Outlines = Record<string, VariableOutline & { value?: string | number }>;

/**
 * The Python notebook's variables. A change in place cannot be observed, so each evaluation asks
 * Python for a digest. Python also sends the value if its digest differs from that of our copy.
 */
export class PythonVariables implements HostVariables {
  private outlines = new Map<string, Outlines[string]>();
  private readonly copies = new Map<string, { version: string; sent: Sent; value: unknown }>();

  constructor(
    private readonly engine: Engine,
    private readonly channel: Channel,
    private readonly values: Values
  ) {
    engine.dependencies.define(PYTHON, {
      remote: true,
      version: id => {
        const [kind, name] = id.split(' ');
        return kind === 'variable' ? this.refresh(name) : channel.call('version', { key: name });
      }
    });
  }

  update(outlines: Outlines): void {
    this.outlines = new Map(Object.entries(outlines));
    for (const name of this.copies.keys()) if (!this.outlines.has(name)) this.copies.delete(name);
  }

  names(): string[] {
    return [...this.outlines.keys()];
  }

  outline(name: string): VariableOutline | undefined {
    return this.outlines.get(name);
  }

  get(name: string): unknown {
    const copy = this.copies.get(name)?.value;
    return this.outlines.get(name)?.value ?? (copy instanceof DataFrame ? copy : undefined);
  }

  async version(name: string): Promise<string> {
    if (!this.outlines.has(name)) return ABSENT;
    return (await this.engine.dependencies.observe(PYTHON, `variable ${name}`)).version;
  }

  async load(name: string): Promise<unknown> {
    await this.version(name);
    const copy = this.copies.get(name);
    logWarnings(copy?.sent ?? null);
    return copy?.value;
  }

  /** Not needed: a Python command tracks what it reads through its own `python` dependency. */
  versionOfClosure(): string {
    return '';
  }

  private async refresh(name: string): Promise<string> {
    const { version, sent } = await this.channel.call<{ version: string; sent?: Sent }>(
      'variable',
      {
        name,
        known: this.copies.get(name)?.version ?? null,
        file: scratchPath()
      }
    );
    if (sent !== undefined)
      this.copies.set(name, { version, sent, value: await this.values.decodeTopLevel(sent) });
    return version;
  }
}
