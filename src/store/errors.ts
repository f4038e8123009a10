// Errors that every store words alike.
import { LiquerError } from '../base/errors';

export const isFolderError = (key: string): LiquerError =>
  new LiquerError(`The key "${key}" is a folder`);
export const notFolderError = (key: string): LiquerError =>
  new LiquerError(`The key "${key}" is not a folder`);
export const notEmptyError = (key: string): LiquerError =>
  new LiquerError(`The folder "${key}" is not empty`);
export const rootError = (): LiquerError => new LiquerError("The store's root cannot be removed");
