import { withScope } from '../../runtime/scope';
import { Engine } from '../engine';
import type { State } from '../state/state';
import { currentContext } from './context';
import { Evaluation } from './evaluator';
import { scopeFor, type EvaluateOptions, type TemplateOptions } from './options';
import { evaluateTemplate } from './template';

/**
 * The concrete engine. It is apart from `Engine`, which the evaluator imports, to avoid a circle.
 */
export class EvaluatingEngine extends Engine {
  async evaluate(query: string, options: EvaluateOptions = {}): Promise<State> {
    const context = currentContext();
    try {
      const evaluation = new Evaluation(this, query, options.parsed);
      // A sub-query gets no warnings about the URL form: nobody typed it, and they would be cached
      // with the result of the command that ran it.
      const run = (): Promise<State> => evaluation.run(options.extras ?? {}, !context);
      const state = await withScope(scopeFor(options), run);
      // This engine's dependencies cannot be checked by another, so there the result is not cached.
      context?.addChild(context.engine === this ? state : state.withCaching(false));
      return state;
    } catch (error) {
      // The command may catch this, and we do not know what the failed query read.
      if (context) context.isUncacheable = true;
      throw error;
    }
  }

  /** @internal */
  emptyState(): Promise<State> {
    return new Evaluation(this, '').initial();
  }

  evaluateTemplate(template: string, options: TemplateOptions = {}): Promise<string> {
    return withScope(scopeFor({}), () => evaluateTemplate(this, template, options));
  }
}
