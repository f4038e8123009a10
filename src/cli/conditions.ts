// `liquer conditions`: parses the words, and runs a subcommand of conditions/tool/.
import { CommandContext } from '../engine/evaluation/context';
import { LiquerError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { readConfig } from '../setup/config';
import { createEngine } from '../setup/create-engine';
import { databaseOf } from '../conditions/settings';
import { COMMITS } from '../conditions/tool/commits';
import { PRINTS } from '../conditions/tool/prints';
import { Request, type Subcommand } from '../conditions/tool/request';
import { parseOptions } from './options';

const SUBCOMMANDS = { ...PRINTS, ...COMMITS };
const COMMON =
  '[--database PLACE] [--dry-run] [--pretty] [--admin] [--verbose LEVEL] [--help] [-h]';
const COMMON_HELP = `Every subcommand takes:
  --database PLACE  A file, a postgresql:// URL or a Query Engine's URL. Default: as configured, or conditions.db.
  --dry-run         Run every check of a commit, and change nothing.
  --pretty          Line up the columns.
  --admin           On PostgreSQL, act as admin_role.
  --verbose 1       Show a commit's statements.
Several numbers have commas between, or lie in a file.`;

/**
 * The options that a usage line shows. Those in brackets are optional, and a capital starts a
 * value.
 */
const optionsIn = (
  usage: string
): { name: string; isRequired: boolean; kind: 'value' | 'switch' }[] =>
  [...usage.matchAll(/(\[?)(-[-\w]+)( [A-Z])?/g)].map(([, bracket, name, value]) => ({
    name,
    isRequired: !bracket,
    kind: value ? 'value' : 'switch'
  }));

const helpOf = ([name, { usage, doc }]: [string, Subcommand]): string =>
  `  liquer conditions ${name} ${usage}\n      ${doc}`;

/** Run the tool in a folder, and give what it prints. */
export async function conditionsTool(words: readonly string[], cwd: string): Promise<string> {
  const known = (usage: string): Record<string, 'value' | 'switch'> =>
    Object.fromEntries(optionsIn(`${usage} ${COMMON}`).map(({ name, kind }) => [name, kind]));
  const all = Object.entries(SUBCOMMANDS);
  const [first, topic] = parseOptions(
    words,
    known(all.map(([, { usage }]) => usage).join(' '))
  ).positional;
  const name = first === 'help' ? topic : first;
  if (name === undefined) return `Usage:\n${all.map(helpOf).join('\n')}\n\n${COMMON_HELP}`;
  const entry = all.find(([own, { aliases }]) => own === name || aliases?.includes(name));
  if (!entry)
    throw new LiquerError(
      `Unknown subcommand "${name}".${didYouMean(name, Object.keys(SUBCOMMANDS))} "liquer conditions help" lists them.`
    );

  const [, subcommand] = entry;
  const { given, positional } = parseOptions(words, known(subcommand.usage));
  if (first === 'help' || given.has('--help') || given.has('-h'))
    return `Usage:\n${helpOf(entry)}\n\n${COMMON_HELP}`;
  const lacking = optionsIn(subcommand.usage).find(
    option => option.isRequired && !given.has(option.name)
  );
  if (lacking || positional.length > 1)
    throw new LiquerError(
      `${lacking ? `${name} needs ${lacking.name}` : `"${positional[1]}" belongs to no option`}. Usage:\n${helpOf(entry)}`
    );

  // With --database, the configured secrets must not go to that other place. The configured
  // overrides are always left out, since the tool shows the database itself.
  const place = given.get('--database')?.at(-1);
  const engine = createEngine({
    cwd,
    conditions:
      place === undefined ? { ...readConfig(cwd).conditions, overrides: [] } : { database: place }
  });
  const database = await databaseOf(engine);
  const lines = await subcommand
    .run(new Request(given, database, new CommandContext(engine, '')))
    .finally(() => database.backend.close?.());
  return [...lines, ...(given.has('--dry-run') ? ['Dry run: nothing was changed.'] : [])].join(
    '\n'
  );
}

export async function conditionsCommand(words: string[]): Promise<void> {
  const text = await conditionsTool(words, process.cwd());
  if (text) console.log(text);
}
