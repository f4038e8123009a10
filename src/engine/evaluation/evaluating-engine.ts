import { withScope } from '../../runtime/scope';
import { Engine } from '../engine';
import type { State } from '../state/state';
import { currentContext } from './context';
import { Evaluation } from './evaluator';
import { scopeFor, type EvaluateOptions, type TemplateOptions } from './options';
import { evaluateTemplate } from './template';

/** An engine with its evaluator. They are apart because every part of an evaluation uses `Engine`. */
export class EvaluatingEngine extends Engine {
  async evaluate(query: string, options: EvaluateOptions = {}): Promise<State> {
    const context = currentContext();
    try {
      const evaluation = new Evaluation(this, query, options.parsed);
      // Nobody typed a sub-query, and its warnings would be cached with the command's result.
      const run = (): Promise<State> => evaluation.run(options.extras ?? {}, !context);
      const state = await withScope(scopeFor(options), run);
      context?.addChild(context.engine === this ? state : state.withCaching(false));
      return state;
    } catch (error) {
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
