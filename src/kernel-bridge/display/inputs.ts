// The files and folders that a result was read from, which the browser watches for changes.
import type { DataFrame } from '../../dataframe/dataframe';
import type { State } from '../../engine/state/state';
import type { Input } from '../../protocol/comm';

/** The kinds of dependency that are on disk. Polling the others would use the network. */
const ON_DISK = ['file', 'folder', 'pattern'];

const inputsByFrame = new WeakMap<DataFrame, Input[]>();

export function inputsOf(state: State): Input[] {
  return state.record.dependencies.filter(({ kind }) => ON_DISK.includes(kind));
}

/** A notebook's output names only its view, so the kernel remembers that view's inputs. */
export function rememberInputs(frame: DataFrame, state: State): void {
  inputsByFrame.set(frame, inputsOf(state));
}

export function rememberedInputs(frame: DataFrame | undefined): Input[] {
  return (frame && inputsByFrame.get(frame)) ?? [];
}
