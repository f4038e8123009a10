import type { CommandFunction, CommandOptions } from '../engine/commands/command';

export interface Definition {
  readonly fn: CommandFunction;
  readonly options: CommandOptions;
  readonly first: boolean;
}

type DocumentedOptions = CommandOptions & { doc: string; example: string };

export function command(options: DocumentedOptions, fn: CommandFunction): Definition {
  return { fn, options, first: false };
}

export function firstCommand(options: DocumentedOptions, fn: CommandFunction): Definition {
  return { fn, options, first: true };
}

/** A command on a dataframe. Its example is written as what follows the sample file. */
export function verb(options: DocumentedOptions, fn: CommandFunction): Definition {
  return command({ ...options, input: 'dataframe', example: `${SAMPLE}/${options.example}` }, fn);
}

/** Examples run in the folder that `liquer examples` makes. */
export const SAMPLE_PATH = 'data~Iseattle~_weather.csv';
export const SAMPLE = `from-${SAMPLE_PATH}`;
export const OPTIONAL_TEXT = { type: 'str', optional: true } as const;
/** A rest parameter of one or more columns. */
export const COLUMNS = { type: 'column', optional: false } as const;
export const COLUMN_VALUE_PAIRS = {
  group: [
    { name: 'column', type: 'column' },
    { name: 'value', type: 'value' }
  ],
  optional: false
} as const;
