import { RangeSetBuilder, type Extension } from '@codemirror/state';
import { Decoration, EditorView } from '@codemirror/view';
import type { Token } from '../query/editing/highlight';

/** Colour the tokens that `tokenize` finds in an editor's text. */
export function highlighting(tokenize: (text: string) => Token[]): Extension {
  return EditorView.decorations.compute(['doc'], state => {
    const builder = new RangeSetBuilder<Decoration>();
    for (const { start, end, kind } of tokenize(state.doc.toString())) {
      builder.add(start, end, Decoration.mark({ class: `lq-token lq-token-${kind}` }));
    }
    return builder.finish();
  });
}
