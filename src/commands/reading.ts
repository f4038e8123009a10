// Commands that read files and URLs, or decode bytes.
import fs from 'node:fs';
import { resolve } from 'node:path';
import { types } from 'node:util';
import { DataFrame } from '../dataframe/dataframe';
import { READ_EXTENSIONS } from '../formats/extensions';
import { readDataFrame } from '../formats/read';
import {
  parseReadOptions,
  READ_OPTIONS,
  readingArgumentsOf,
  type ReadOptions
} from '../dataframe/read-options';
import { decodeUtf8 } from '../engine/state/basic-types';
import { Content } from '../runtime/content';
import type { Context } from '../engine/evaluation/context';
import { formatOf } from '../base/mime';
import type { State } from '../engine/state/state';
import { LiquerError, withoutQuery } from '../base/errors';
import { openTable } from '../sources/folders/open';
import { openLocation } from '../sources/location';
import { command, firstCommand, SAMPLE, verb, OPTIONAL_TEXT, SAMPLE_PATH } from './definition';
import type { ArgumentOptions } from '../engine/commands/command';
import { isVariable } from '../engine/evaluation/apply';

/** What completion and help say of each reading option. */
const NAMED_OPTIONS: ArgumentOptions['named'] = {
  format: {
    suggestions: READ_EXTENSIONS,
    doc: 'The format, if the name and first bytes do not tell it.'
  },
  encoding: {
    suggestions: ['utf-8', 'utf-16', 'cp1252', 'cp1250', 'cp1251'],
    doc: "The text's encoding."
  },
  separator: {
    suggestions: ['comma', 'semicolon', 'tab', 'pipe', 'space', 'spaces'],
    doc: 'What stands between values.'
  },
  quote: { suggestions: ['none'], doc: 'The character around a value that holds the separator.' },
  escape: { choices: ['double', 'backslash'], doc: 'How a quote is written inside quotes.' },
  header: { suggestions: ['none'], doc: "The header's line, from 1." },
  headers: { suggestions: ['2'], doc: 'How many rows the header has.' },
  footer: { suggestions: ['1'], doc: 'How many last lines to leave out.' },
  bad: { choices: ['skip', 'error'], doc: 'What to do with a row that does not fit the header.' },
  decimal: { choices: ['point', 'comma'], doc: 'The decimal mark.' },
  dates: { choices: ['dmy', 'mdy', 'ymd'], doc: 'The order of day, month and year.' },
  text: { suggestions: ['*'], doc: 'A column to keep as text, or * for all. It may repeat.' },
  missing: { suggestions: ['NA'], doc: 'A text that stands for a missing value. It may repeat.' },
  tidy: { choices: ['yes', 'no'], doc: 'Whether to trim values and compose accents.' },
  breaks: { choices: ['space', 'keep'], doc: "What a line break in a column's name becomes." },
  sheet: {
    suggestions: ['*'],
    doc: "A sheet's name, its number from 0, or * for all. It may repeat."
  },
  table: {
    doc: "A table of an SQLite file, a file of an archive, or the path to a JSON document's records."
  },
  names: { doc: "Names by position, in place of the header's, as in id,city." },
  widths: { doc: "Each column's count of characters, as in 3,15,8." },
  filename: { suggestions: ['file'], doc: "The name of a last column, with each row's path." }
} satisfies Record<'format' | keyof ReadOptions, unknown>;

const options = {
  group: [{ name: 'option', choices: READ_OPTIONS }, { name: 'value' }],
  named: NAMED_OPTIONS
} as const;
const tableArguments = {
  url: 'path',
  extension: { ...OPTIONAL_TEXT, suggestions: READ_EXTENSIONS },
  options
} as const;

function readTable(
  url: string,
  extension: string | undefined,
  words: string[],
  context: Context
): Promise<DataFrame> {
  return openTable(url, context, { reading: readingArgumentsOf(words, extension) });
}

/** The bytes that a state holds, without loading a file. */
export function contentOf(state: State, purpose: string): Content {
  const { data } = state;
  if (data instanceof Content) return data;
  if (types.isUint8Array(data) || typeof data === 'string')
    return Content.fromBytes(Buffer.from(data), state.filename ?? 'The input');
  throw new LiquerError(
    `${purpose} needs bytes, such as a store key's, but got a value of type ${state.type.identifier}`
  );
}

export const READING_COMMANDS = [
  firstCommand(
    {
      name: 'from',
      doc: 'Read a table from a file, folder, URL or S3 address. Options such as `encoding=cp1250` override what is guessed.',
      usage: 'from PATH [OPTION=VALUE…]',
      example: SAMPLE,
      args: { path: 'path', options: { type: 'str', named: NAMED_OPTIONS } }
    },
    (context: Context, path: string, ...options: string[]) => {
      const stray = options.find(word => !/^\w+=/.test(word));
      if (stray !== undefined) {
        const problem = `An option of from is written name=value, not "${stray}".`;
        const isInList = options[options.indexOf(stray) - 1]?.endsWith(',');
        const advice = isInList
          ? 'Write a list without spaces, or put it in quotes.'
          : 'Put a path with spaces in quotes.';
        throw new LiquerError(`${problem} ${advice}`)
          .wordedForUrl(`${problem} A "-" in a file name is written ~_.`)
          .withFinding({ code: 'wrong-arguments' });
      }
      if (
        /^\w+$/.test(path) &&
        isVariable(context.engine.host, path) &&
        !fs.existsSync(resolve(context.engine.cwd, path))
      )
        throw new LiquerError(
          `No file "${path}". For the variable, write var ${path}.`
        ).withFinding({ code: 'path-is-variable', steps: [`var ${path}`] });
      // `viaCache` reads through a `df_from` sub-query, so `from`, `df_from` and SQL share one
      // load.
      return openTable(path, context, {
        reading: readingArgumentsOf(options),
        viaCache: true
      }).catch(withoutQuery);
    }
  ),
  firstCommand(
    {
      name: 'df_from',
      doc: 'Read a table from a file, folder, URL or S3 address. Option-value pairs after the format override what is guessed.',
      example: `df_from-${SAMPLE_PATH}`,
      args: tableArguments
    },
    (context: Context, url: string, extension?: string, ...options: string[]) =>
      readTable(url, extension, options, context)
  ),
  verb(
    {
      name: 'append_df',
      doc: 'Add the rows of another file. Columns are matched by name.',
      example: `append_df-${SAMPLE_PATH}`,
      args: tableArguments
    },
    async (
      df: DataFrame,
      context: Context,
      url: string,
      extension?: string,
      ...options: string[]
    ) => df.concat(await readTable(url, extension, options, context))
  ),
  command(
    {
      name: 'to_df',
      doc: 'Make a dataframe from a list of objects, or an object of lists.',
      example: 'ns-meta/flat_commands_nodoc/to_df'
    },
    (state: State) =>
      state.data instanceof DataFrame ? state.data : DataFrame.from(state.data as object[])
  ),
  firstCommand(
    {
      name: 'fetch',
      doc: 'The bytes of a file or URL.',
      example: `fetch-${SAMPLE_PATH}/dr`,
      args: { url: 'path' }
    },
    async (state: State, url: string, context: Context) => {
      const content = await openLocation(url, context);
      const lastName = url.replace(/(?<=^https?:.*?)[?#].*/i, '').replace(/.*[/\\]/, '');
      return state.withData(content).withFilename(content.declared?.filename || lastName);
    }
  ),
  firstCommand(
    {
      name: 'fetch_utf8',
      doc: 'The text of a UTF-8 file or URL.',
      example: `fetch_utf8-${SAMPLE_PATH}`,
      args: { url: 'path' }
    },
    async (url: string, context: Context) => decodeUtf8(await openLocation(url, context))
  ),
  command(
    {
      name: 'dr',
      doc: "Decode a store key's bytes. The state type and format default to those of its metadata and name. Tables take the options of df_from.",
      example: '-R/data/seattle-weather.csv/-/dr',
      args: { type_identifier: OPTIONAL_TEXT, extension: OPTIONAL_TEXT, options }
    },
    (
      state: State,
      context: Context,
      type_identifier?: string,
      extension?: string,
      ...options: string[]
    ) => {
      const content = contentOf(state, 'dr');
      const registered = context.engine.types;
      const format = extension?.toLowerCase() || formatOf(state.filename ?? content.name);
      const stored = state.record.resource?.type_identifier as string | undefined;
      const type = type_identifier
        ? registered.named(type_identifier)
        : registered.reading(format, stored);
      if (!type?.read)
        throw new LiquerError(
          `Cannot tell how to decode ${content.name}. Name a type and a format, as in: dr dataframe csv`
        ).withFinding({ code: 'unknown-format' });
      if (type.identifier === 'dataframe')
        return readDataFrame(content, extension, parseReadOptions(options), context);
      if (options.length > 0)
        throw new LiquerError(
          `Only tables take reading options, and this is read as ${type.identifier}`
        );
      return type.read(content, format ?? '', context);
    }
  )
];
