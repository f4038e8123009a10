import type { DataFrame } from '../../dataframe/dataframe';
import type { State } from '../../engine/state/state';
import type { Input } from '../../protocol/comm';

/** The kinds of dependency that are on disk. Others would be asked for over the network. */
const ON_DISK = ['file', 'folder', 'pattern'];

const inputsByFrame = new WeakMap<DataFrame, Input[]>();

export function inputsOf(state: State): Input[] {
  return state.record.dependencies.filter(({ kind }) => ON_DISK.includes(kind));
}

/** A saved output names only its view, so the kernel remembers what that was read from. */
export function rememberInputs(frame: DataFrame, state: State): void {
  inputsByFrame.set(frame, inputsOf(state));
}

export function rememberedInputs(frame: DataFrame | undefined): Input[] {
  return (frame && inputsByFrame.get(frame)) ?? [];
}
