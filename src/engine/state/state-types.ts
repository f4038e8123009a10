import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { BASIC_TYPES, OPAQUE } from './basic-types';
import type { StateType } from './state-type';

/** The state types that an engine knows. */
export class StateTypes {
  private types: StateType[] = [...BASIC_TYPES];

  /** Later types win over earlier ones, and replace one with the same identifier. */
  register<T>(type: StateType<T>): void {
    const others = this.types.filter(known => known.identifier !== type.identifier);
    this.types = [type as StateType, ...others];
  }

  of(value: unknown): StateType {
    return this.types.find(type => type.matches(value)) ?? OPAQUE;
  }

  named(identifier: string): StateType {
    const type = this.types.find(known => known.identifier === identifier);
    if (type) return type;
    const names = this.types.map(known => known.identifier);
    throw new LiquerError(`Unknown state type "${identifier}".${didYouMean(identifier, names)}`);
  }

  /**
   * The type that reads this extension: `preferred` if it does, else the first that was registered.
   */
  reading(extension: string | undefined, preferred?: string): StateType | undefined {
    const readers = this.types.filter(type => type.reads?.includes(extension ?? ''));
    return readers.find(type => type.identifier === preferred) ?? readers.at(-1);
  }
}
