import type { ArgumentDescription, CommandDescription } from '../engine/commands/description';
import type { Engine } from '../engine/engine';
import { formUsage } from '../query/forms';
import { formatted } from '../query/parser';

const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``;

function describeArgument({
  name,
  editor,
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
  const detail = (part: string, type = 'str', allowed?: readonly string[]): string =>
    `${code(part.toUpperCase())}: ${allowed?.join(', ') ?? type}`;
  if (group) return group.map(part => detail(part.name, part.type, part.choices));
  return [
    detail(name, editor, choices) +
      (fallback === null ? '' : ` (default ${code(String(fallback))})`)
  ];
}

function row({ plain_usage, doc, example, arguments: parameters }: CommandDescription): string {
  return `| ${code(plain_usage)} | ${[doc, ...parameters.flatMap(describeArgument)].join('<br>')} | ${example ? code(formatted(example)) : ''} |`;
}

/** The Markdown page that lists an engine's commands. */
export function commandReference(engine: Engine): string {
  const commands = engine.commands();
  const sections = [...new Set(commands.map(command => command.module))].flatMap(module => [
    `\n## ${module}\n`,
    '| Command | What it does | Example |',
    '| --- | --- | --- |',
    ...commands.filter(command => command.module === module).map(row)
  ]);
  const lead =
    '# Commands\n\nGenerated from the command registry by `npm run docs`, in the [plain form](queries.md). `[…]` marks what may be left out, and `…` what may repeat.\n' +
    'Most examples use the files that `npm start` puts in `examples/data/`.';
  return `${[lead, ...sections].join('\n')}\n`;
}
