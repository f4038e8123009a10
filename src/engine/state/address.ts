// Where the engine is served differs between processes that share a cache or a store. So a result
// depends on these variables only if a command read them.
import { stringifyJson } from '../../base/json';
import { currentScope } from '../../runtime/scope';
import type { Dependency } from './dependencies';

/** The variables that links are made from. */
export type Address = Readonly<Record<string, unknown>>;

export const DEFAULT_ADDRESS: Address = { server: 'http://localhost', api_path: '/q/' };

export const addressVersion = (address: Address, name: string): string =>
  stringifyJson([address[name]]);

/** An object with an address's variables. Reading one makes it an input of the running command. */
export function watchedAddress(
  current: () => Address,
  set?: (name: string, value: unknown) => void
): Record<string, unknown> {
  const vars = {};
  for (const name of Object.keys(DEFAULT_ADDRESS)) {
    Object.defineProperty(vars, name, {
      enumerable: true,
      configurable: true,
      set: set && (value => set(name, value)),
      get() {
        const context = currentScope().context as
          { addDependency(dependency: Dependency): void } | undefined;
        const version = addressVersion(current(), name);
        context?.addDependency({ kind: 'address', id: name, version });
        return current()[name];
      }
    });
  }
  return vars;
}
