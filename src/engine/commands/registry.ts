// commands/ turns functions into commands. This file holds them by name. command.ts has the types,
// signature.ts reads a function's parameters, arguments.ts converts a query's arguments for them,
// and description.ts describes a command to editors and clients.
import { randomUUID } from 'node:crypto';
import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { currentScope } from '../../runtime/scope';
import type { ArgumentOptions, Command, CommandFunction, CommandOptions } from './command';
import type { ParameterSlot, SourceHints } from './command';
import { parametersOf, slotsOf } from './signature';
import { adviceForStep } from './other-names';

export const ROOT = 'root';
/** Built-in commands that take an input, but can also start a query. */
const INPUT_IS_OPTIONAL = ['sql', 'let', 'flag', 'ns', 'state_variable'];

/** The commands of one engine, by namespace and name. */
export class Registry {
  /** Set by a host that has the TypeScript source of the functions it registers. */
  findHints?: (functionName: string, parameterNames: string[]) => SourceHints | undefined;
  private readonly commands = new Map<string, Command>();
  private readonly listeners = new Set<() => void>();

  /**
   * Register a user's function. Faults in its signature or options are reported at once. `first`
   * says that it starts a query, and `known` takes the place of `findHints`.
   */
  register(fn: CommandFunction, given: CommandOptions, first: boolean, known?: SourceHints): void {
    if (typeof fn !== 'function') throw new LiquerError('A command must be a function');
    const parameters = parametersOf(fn);
    const names = parameters.map(({ name }) => name);
    const unknown = Object.keys(given.args ?? {}).find(name => !names.includes(name));
    if (unknown !== undefined) {
      throw new LiquerError(
        `The function has no parameter "${unknown}".${didYouMean(unknown, names)}`
      );
    }
    const hints = known ?? this.findHints?.(fn.name, names);
    const input = first ? undefined : hints?.input;
    const options = { doc: hints?.doc, input, version: hints?.version, ...given };
    const declared = (name: string): ArgumentOptions => ({
      ...hints?.args[name],
      ...argumentOptions(options, name)
    });
    const slots = slotsOf(parameters, first, declared);
    // A cell's function can read closures, static fields and modules, which any code may change.
    const runsAgain = currentScope().cell !== undefined && options.version === undefined;
    this.add({ fn, options, first, builtIn: false, runsAgain, hints }, () => slots);
  }

  /** Register a function that stands for one in another language, whose parameters `slots` describes. */
  registerForeign(
    fn: CommandFunction,
    options: CommandOptions,
    first: boolean,
    slots: ParameterSlot[]
  ): void {
    this.add({ fn, options, first, builtIn: false }, () => slots);
  }

  /**
   * Register one of our commands. Its signature is read on first use, which keeps start-up quick.
   */
  registerBuiltIn(fn: CommandFunction, options: CommandOptions, first: boolean): void {
    let slots: ParameterSlot[] | undefined;
    const declared = (name: string): ArgumentOptions => argumentOptions(options, name);
    this.add(
      { fn, options, first, builtIn: true },
      () => (slots ??= slotsOf(parametersOf(fn), first, declared))
    );
  }

  /** Search the namespaces in order, then the root. */
  find(name: string, namespaces: readonly string[] = []): Command | undefined {
    const ns = [...namespaces, ROOT].find(space => this.commands.has(`${space}/${name}`));
    return this.commands.get(`${ns}/${name}`);
  }

  /** Like `find`, but throws an error with advice if there is no such command. */
  require(name: string, namespaces: readonly string[] = []): Command {
    const command = this.find(name, namespaces);
    if (command) return command;
    const elsewhere = this.all().find(known => known.name === name);
    if (!elsewhere)
      throw new LiquerError(this.whyUnknown(name, namespaces)).withFinding({
        code: 'unknown-command'
      });
    const lead = `Unknown command "${name}". It is in the namespace "${elsewhere.ns}": put`;
    throw new LiquerError(`${lead} the step "ns ${elsewhere.ns}" before it.`)
      .wordedForUrl(`${lead} ns-${elsewhere.ns}/ before it.`)
      .withFinding({ code: 'unknown-command', steps: [`ns ${elsewhere.ns}`] });
  }

  whyUnknown(name: string, namespaces: readonly string[]): string {
    const visible = this.visible(namespaces).map(known => known.name);
    return `Unknown command "${name}".${adviceForStep(name) ?? didYouMean(name, visible)}`;
  }

  /** Whether a query can start with this command. */
  canStart(name: string): boolean {
    const command = this.find(name);
    return (
      command !== undefined &&
      (command.first || (command.builtIn && INPUT_IS_OPTIONAL.includes(name)))
    );
  }

  all(): Command[] {
    return [...this.commands.values()];
  }

  /** The commands that a name can reach from these namespaces, without those that others shadow. */
  visible(namespaces: readonly string[]): Command[] {
    return this.all().filter(command => this.find(command.name, namespaces) === command);
  }

  /** Put back what `NS/NAME` was before a registration: another command, or nothing. */
  restore(key: string, command: Command | undefined): void {
    if (command) this.commands.set(key, command);
    else this.commands.delete(key);
    this.listeners.forEach(listener => listener());
  }

  onChange(listener: () => void): void {
    this.listeners.add(listener);
  }

  private add(
    given: Pick<Command, 'fn' | 'options' | 'first' | 'builtIn' | 'runsAgain' | 'hints'>,
    slots: () => ParameterSlot[]
  ): void {
    const { fn, options } = given;
    const { name = fn.name, ns = ROOT } = options;
    if (!/^[a-z_]\w*$/.test(name)) {
      throw new LiquerError(
        `"${name}" cannot name a command: start with a lower-case letter or "_", and go on with ` +
          'letters, digits or "_". Name the function, or pass { name }.'
      );
    }
    if (!/^\w+$/.test(ns)) throw new LiquerError(`"${ns}" cannot name a namespace`);
    const key = `${ns}/${name}`;
    // The same source can close over other values, so a replacement is always a new version.
    const replacesOwn = this.commands.get(key)?.builtIn === false;
    const version = (replacesOwn ? undefined : options.version) ?? randomUUID();
    this.commands.set(key, {
      ...given,
      name,
      ns,
      version,
      get slots() {
        return slots();
      }
    });
    this.listeners.forEach(listener => listener());
  }
}

function argumentOptions({ args }: CommandOptions, name: string): ArgumentOptions {
  const given = args && Object.hasOwn(args, name) ? args[name] : {};
  return typeof given === 'string' ? { type: given } : given;
}
