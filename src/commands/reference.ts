// Writes docs/commands.md from the commands' own descriptions. `npm run docs` runs it.
import type { ArgumentDescription, CommandDescription } from '../engine/commands/description';
import type { Engine } from '../engine/engine';
import { formUsage } from '../query/forms';
import { formatted } from '../query/parser';

const LEAD = `# Commands

Every built-in command, in the [plain form](queries.md). \`[…]\` marks what may be left out, and \`…\` what may repeat. The examples run in the folder that \`liquer examples\` makes. \`npm run docs\` writes this page.`;

/** The paragraph under a family's heading, which explains the terms that its commands use. */
const INTRODUCTIONS: Readonly<Record<string, string>> = {
  Reading:
    'A _store key_ is the path of a file in the [store](storage.md#stores), and a _state type_ is a [kind of value](extending.md#state-types). The example of `remote` needs a [server](service.md#clients) named `lab`.',
  'SQL and sources':
    "A _server_ is a [source of tables](sources.md) with a name. The _dataset_ is all of them, with your views. `samples` is named in the examples' `liquer.config.json`.",
  Filters: '_Tags_ are a first row of [HXL hashtags](#hxl).',
  'Links and splitting':
    'A _link_ here is the address of a result in the [web service](service.md).',
  'Conditions data':
    'The examples need [the example database](conditions.md#a-first-database), and that of `ucondb` a [server](conditions.md#ucondb) named `blobs`.',
  'Variables and state':
    'The _state_ is what one step hands to the next: its result, with metadata and [variables](urls.md#variables). The example of `var` needs a list of objects named `prices` in the notebook.',
  'Namespace meta':
    'These follow the step `ns meta`. A _recipe_ is a [query that makes a stored file](storage.md#recipes).',
  'Names from the Python LiQuer': 'Each has [a plainer counterpart](python-liquer.md#commands).',
  HXL: 'The Humanitarian Exchange Language marks what each column holds with a row of hashtags under the header, such as `#adm1+name`.'
};

const code = (text: string): string => `\`${text}\``;

function describeArgument({
  name,
  choices,
  group,
  forms,
  named,
  default: fallback
}: ArgumentDescription): string[] {
  if (named && !group)
    return Object.entries(named).map(([option, { doc, choices }]) =>
      `${code(`${option}=`)} ${doc ?? choices?.join(', ') ?? ''}`.trim()
    );
  if (forms)
    return Object.entries(forms).map(([keyword, roles]) => code(formUsage(keyword, roles)));
  if (group) return group.flatMap(part => describeValues(part.name, part.choices));
  return describeValues(name, choices, fallback);
}

/** A line about an argument's choices and default, if it has either. */
function describeValues(name: string, choices?: readonly string[], fallback?: unknown): string[] {
  const facts = [
    choices && `One of ${choices.map(code).join(', ')}.`,
    (fallback ?? '') !== '' && `Default: ${code(String(fallback))}.`
  ].filter(Boolean);
  return facts.length ? [`${code(name.toUpperCase())} ${facts.join(' ')}`] : [];
}

function entry(command: CommandDescription): string[] {
  const { name, plain_usage, doc, example, arguments: parameters } = command;
  const details = parameters.flatMap(describeArgument).map(line => `- ${line}`);
  return [
    `### ${name}`,
    `${code(plain_usage)}: ${doc}`,
    details.join('\n'),
    example ? `\`\`\`lq\n${formatted(example)}\n\`\`\`` : ''
  ];
}

/** The Markdown page that lists an engine's commands. */
export function commandReference(engine: Engine): string {
  const commands = engine.commands();
  const families = [...new Set(commands.map(command => command.module))].map(
    module => [module, commands.filter(command => command.module === module)] as const
  );
  const index = families.map(
    ([module, members]) =>
      `| ${module} | ${members.map(({ name }) => `[${name}](#${name})`).join(', ')} |`
  );
  const blocks = [
    LEAD,
    ['| Family | Commands |', '| --- | --- |', ...index].join('\n'),
    ...families.flatMap(([module, members]) => [
      `## ${module}`,
      INTRODUCTIONS[module],
      ...members.flatMap(entry)
    ])
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
