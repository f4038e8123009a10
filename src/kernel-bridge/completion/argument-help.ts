// What a command's argument may be, from the command's metadata.
import { argumentsOf, type ArgumentOptions, type Command } from '../../engine/commands/command';
import type { Engine } from '../../engine/engine';
import { isTableFile } from '../../formats/extensions';
import type { ActionCursor } from '../../query/editing/url-cursor';
import { groupForms, requiredCount } from '../../query/forms';
import { formatWord } from '../../query/plain-words';
import {
  columnsOf,
  fieldsOf,
  filesFor,
  frameOf,
  keywords,
  KINDS_OF_COLUMN,
  valuesOf,
  type Candidate
} from './candidates';

/** The commands in which `a.b` may name a field of the objects in a column. */
const TAKE_FIELDS = ['select', 'flatten', 'explode'];

/** What may stand at the cursor. `lead` is a part of the word that stays, such as `color=`. */
export async function completeArgument(
  engine: Engine,
  command: Command,
  cursor: ActionCursor
): Promise<{ lead: string; candidates: Candidate[] }> {
  const { input, typed, isPlain } = cursor;
  const before = cursor.words.slice(1, cursor.index).map(word => word.text);
  const argument = argumentAfter(command, before);
  const [lead = '', name = ''] = /^([^=]+)=/.exec(typed) ?? [];

  const candidatesFor = async (
    { type, choices = [], suggestions = [] }: ArgumentOptions,
    text: string
  ): Promise<Candidate[]> => {
    const [typical, offered] = [
      await candidatesOfType(engine, type, command, cursor, text),
      keywords([...choices, ...suggestions])
    ];
    return argument.named ? [...offered, ...typical] : [...typical, ...offered];
  };
  if (argument.named && Object.hasOwn(argument.named, name))
    return {
      lead,
      candidates: await candidatesFor(argument.named[name], typed.slice(lead.length))
    };

  // Such options are `name=value` in the plain form, and a name then a value in the URL form.
  const isPaired = argument.named && argument.choices;
  const options = Object.entries(isPaired && !isPlain ? {} : (argument.named ?? {})).map(
    ([option, { doc }]): Candidate => ({ value: `${option}=`, kind: 'option', detail: doc })
  );
  const other = cursor.words[1]?.link;
  if (argument.type === 'column' && other !== undefined && command.name.endsWith('join')) {
    const theirs = columnsOf(await frameOf(engine, other));
    if (lead) return { lead, candidates: theirs };
    const ours = columnsOf(await frameOf(engine, input));
    const shared = ours.filter(({ value }) => theirs.some(column => column.value === value));
    const paired = ours
      .filter(column => !shared.includes(column))
      .map(column => ({ ...column, value: `${column.value}=` }));
    return { lead, candidates: [...shared, ...paired, ...options] };
  }

  return {
    lead: '',
    candidates: [...(isPaired && isPlain ? [] : await candidatesFor(argument, typed)), ...options]
  };
}

async function candidatesOfType(
  engine: Engine,
  type: ArgumentOptions['type'],
  command: Command,
  { input, words, index, isPlain }: ActionCursor,
  typed: string
): Promise<Candidate[]> {
  const before = words.slice(1, index).map(word => word.text);
  switch (type) {
    case 'path':
      return filesFor(engine, typed);
    case 'bool':
      return keywords(['yes', 'no']);
    case 'variable':
      return (engine.host?.names() ?? []).map(value => ({ value, kind: 'variable' }));
    case 'server':
    case 'table': {
      const { tables } = engine;
      const names = await (type === 'server' ? tables?.sources() : tables?.list(before.at(-1)!));
      return (names ?? []).map(value => ({ value, kind: 'table' }));
    }
    case 'column': {
      const frame = await frameOf(engine, input);
      const fields = TAKE_FIELDS.includes(command.name) ? await fieldsOf(frame, typed) : [];
      const last = argumentsOf(command).at(-1);
      const isList = last?.multiple && last.type === 'column' && command.name !== 'rename';
      const kinds = isList && typed.startsWith('@') ? KINDS_OF_COLUMN : [];
      return [...columnsOf(frame), ...fields, ...kinds];
    }
    case 'value': {
      const column = before.findLast(
        (_, at) => argumentAfter(command, before.slice(0, at)).type === 'column'
      );
      return valuesOf(await frameOf(engine, input), column, typed);
    }
    case 'dataframe':
      return (isPlain ? filesFor(engine, typed) : []).flatMap(file => {
        if (file.kind === 'folder') return file;
        return isTableFile(file.value) ? { ...file, text: `(from ${formatWord(file.value)})` } : [];
      });
    default:
      return [];
  }
}

/** What a command takes as its next argument, given the words `before` it. */
export function argumentAfter(command: Command, before: readonly string[]): ArgumentOptions {
  const specs = argumentsOf(command);
  const spec = specs[before.length] ?? (specs.at(-1)?.multiple ? specs.at(-1) : undefined);
  // A list of columns, and so its options, may start in an optional argument before the last.
  if (spec?.optional && spec.type === 'column' && !spec.multiple)
    return { ...spec, named: specs.at(-1)!.named };
  if (!spec?.multiple) return spec ?? {};
  const taken = before.slice(specs.length - 1);
  if (spec.group) {
    // A word such as `encoding=cp1250` is a whole group.
    const count = taken.filter(word => !(spec.named && /^\w+=/.test(word))).length;
    const part = spec.group[count % spec.group.length];
    if (!spec.named) return part;
    return part === spec.group[0]
      ? { ...part, named: spec.named }
      : (spec.named[taken.at(-1)!] ?? part);
  }
  // With named options, suggestions apply to the first word only, such as a chart's kind.
  if (spec.named && taken.length > 0) return { ...spec, suggestions: [] };
  if (!spec.forms) return spec;
  const last = groupForms(spec.forms, taken).at(-1);
  const roles = spec.forms[last?.keyword ?? ''] ?? [];
  const count = last?.values.length ?? 0;
  const takesColumn = count < roles.length && roles[count] !== 'style';
  return {
    type: takesColumn ? 'column' : 'str',
    suggestions: count < requiredCount(roles) ? [] : Object.keys(spec.forms)
  };
}
