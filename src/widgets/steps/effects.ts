import type { CommandInfo } from '../../protocol/comm';
import { parse } from '../../query/parser';
import { changesDefinitions } from '../../query/sql-outline';
import { stepsOf } from '../../query/steps';
import type { Query } from '../../query/tree';

/** Whether running a query may change something, so that it must not run unasked. */
export function hasEffects(query: string, commands: readonly CommandInfo[]): boolean {
  const within = (parsed: Query): boolean =>
    stepsOf(parsed).some(step => {
      if (step.kind !== 'action') return false;
      const { name, arguments: given } = step.action;
      return (
        commands.some(command => command.name === name && command.attributes.volatile) ||
        given.some(each =>
          each.kind === 'link'
            ? within(each.query)
            : name === 'sql' && changesDefinitions(each.text)
        )
      );
    });
  try {
    return within(parse(query));
  } catch {
    // What does not parse does not run.
    return false;
  }
}
