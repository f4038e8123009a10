// The commands of the namespace `meta` that describe commands and results.
import {
  commandsByNamespace,
  describeCommand,
  type CommandDescription
} from '../engine/commands/description';
import type { Context } from '../engine/evaluation/context';
import { escapeMarkdown, html } from '../base/html';
import { isPlainObject, stringifyJson } from '../base/json';
import type { LogEntry } from '../engine/state/metadata';
import type { State } from '../engine/state/state';
import { command, firstCommand } from './definition';

const attributePairs = { pairs: { group: [{ name: 'attribute' }, { name: 'value' }] } };

/** One flat object for each command whose attributes match the name-value `pairs`. */
function flatten(commands: CommandDescription[], pairs: string[], withDoc: boolean): object[] {
  const isWanted = ({ attributes }: CommandDescription): boolean =>
    pairs.every(
      (name, index) =>
        index % 2 === 1 ||
        String((attributes as Record<string, unknown>)[name]) === pairs[index + 1]
    );
  return commands.filter(isWanted).map(({ name, label, module, doc, attributes }) => ({
    name,
    label,
    module,
    ...(withDoc && { doc }),
    ...attributes
  }));
}

function statusReport(metadata: Record<string, unknown>): string {
  const text = (value: unknown): string =>
    escapeMarkdown(typeof value === 'string' ? value : stringifyJson(value));
  const fields = [
    'key',
    'query',
    'status',
    'type_identifier',
    'mimetype',
    'message',
    'description',
    'created',
    'updated',
    'fileinfo',
    'data_characteristics',
    'vars'
  ];
  const entries = [metadata.log, metadata.child_log].flatMap(log =>
    Array.isArray(log) ? (log as LogEntry[]) : []
  );
  return [
    `# ${text(metadata.title || metadata.key || metadata.query || 'Status')}${metadata.is_error ? ' (ERROR)' : ''}\n`,
    ...fields.filter(name => metadata[name]).map(name => `- **${name}**: ${text(metadata[name])}`),
    ...(entries.length > 0
      ? ['\n## Log\n', ...entries.map(entry => `- ${text(entry.kind)}: ${text(entry.message)}`)]
      : []),
    ''
  ].join('\n');
}

export const META_COMMANDS = [
  firstCommand(
    {
      name: 'commands',
      doc: 'Every command, by namespace and name.',
      example: 'ns-meta/commands',
      volatile: true
    },
    (context: Context) => commandsByNamespace(context.engine.commands())
  ),
  firstCommand(
    {
      name: 'flat_commands',
      doc: 'A list of the commands that have these attributes.',
      example: 'ns-meta/flat_commands-ns-meta',
      volatile: true,
      args: attributePairs
    },
    (context: Context, ...pairs: string[]) => flatten(context.engine.commands(), pairs, true)
  ),
  firstCommand(
    {
      name: 'flat_commands_nodoc',
      doc: 'Like flat_commands, without the docs.',
      example: 'ns-meta/flat_commands_nodoc',
      volatile: true,
      args: attributePairs
    },
    (context: Context, ...pairs: string[]) => flatten(context.engine.commands(), pairs, false)
  ),
  command(
    {
      name: 'metadata',
      doc: 'The metadata of the result so far.',
      example: 'ns-meta/root_key/metadata'
    },
    (state: State) => state.metadata
  ),
  command(
    {
      name: 'metadata_txt',
      doc: 'The metadata of the result so far, as indented text.',
      example: 'ns-meta/root_key/metadata_txt'
    },
    (state: State) => stringifyJson(state.metadata, 2)
  ),
  firstCommand(
    {
      name: 'help',
      doc: 'A page about a command.',
      example: 'ns-meta/help-eq',
      volatile: true,
      args: { command_name: 'str' }
    },
    (context: Context, command_name: string, ns = 'root') => {
      const { registry } = context.engine;
      const home =
        registry.find(command_name, [ns]) ??
        registry.all().find(known => known.name === command_name);
      const found = describeCommand(home ?? registry.require(command_name, [ns]));
      const items = found.arguments.map(item => html`<li><b>${item.name}</b>: ${item.editor}</li>`);
      const example = found.example && html`<p>Example: <code>${found.example}</code></p>`;
      return html`<h1>${found.name} <em>(${found.attributes.ns})</em></h1>
        <pre>${found.usage}</pre>
        <p>${found.doc}</p>
        <ul>
          ${items}
        </ul>
        ${example}`;
    }
  ),
  command(
    {
      name: 'status_md',
      doc: 'A Markdown report on metadata, or on the result so far.',
      example: '-R-meta/data/seattle-weather.csv/-/ns-meta/status_md'
    },
    (state: State) =>
      state
        .withData(statusReport(isPlainObject(state.data) ? state.data : state.metadata))
        .withFilename('status.md')
  )
];
