import type { TranslationBundle } from '@jupyterlab/translation';
import { fill, h, textButton } from '../dom';
import { capitalized, dropDown, growingList, labelled, suggestionList } from '../steps/controls';
import type { ChartGrammar, ChartSpec, Role } from './spec';

/** The options that are always in sight. */
const MAIN_OPTIONS = ['title', 'color', 'horizontal'];

/** The control for one role's columns. It writes the choice into `chosen`. */
function roleControl(
  { name, isOptional, isMultiple }: Role,
  chosen: string[],
  names: readonly string[],
  trans: TranslationBundle
): HTMLElement {
  const label = name.length > 1 ? capitalized(name.toLowerCase()) : name;
  const choose = (values: string[]): unknown => chosen.splice(0, chosen.length, ...values);
  if (isMultiple) {
    const list = growingList(names, chosen, label, trans.__('Add a column…'), trans);
    list.node.addEventListener('change', () => choose(list.values()));
    return h('div.lq-Field.lq-mod-list', {}, h('span', {}, label), list.node);
  }
  const blank = isOptional ? trans.__('None') : chosen[0] ? undefined : trans.__('Choose…');
  const select = dropDown(names, chosen[0] ?? '', { blank });
  select.addEventListener('change', () => choose(select.value ? [select.value] : []));
  return labelled(label, select);
}

function optionControl(
  name: string,
  { type, choices, suggestions, doc = '' }: ChartGrammar['options'][string],
  options: ChartSpec['options'],
  names: readonly string[],
  trans: TranslationBundle
): HTMLElement {
  const listed = type === 'column' ? names : choices;
  const value = options[name] ?? '';
  const control = listed
    ? dropDown(listed, value, { blank: type === 'column' ? trans.__('None') : trans.__('Default') })
    : h('input.lq-Input', { value });
  control.addEventListener(listed ? 'change' : 'input', () => {
    if (control.value === '') delete options[name];
    else options[name] = control.value;
  });
  const offers =
    suggestions && control instanceof HTMLInputElement
      ? [suggestionList(control, () => suggestions)]
      : [];
  const label = capitalized(name.replace(/^([xy])(label|min|max)$/, '$1 $2'));
  return Object.assign(labelled(label, control, ...offers), { title: doc });
}

/** A title's field, with a button that names the chart after its columns, such as "Mean delay by name". */
function titleControl(spec: ChartSpec, trans: TranslationBundle): HTMLElement {
  const input = h('input.lq-Input', { value: spec.options.title ?? '' });
  input.addEventListener('input', () => {
    if (input.value === '') delete spec.options.title;
    else spec.options.title = input.value;
  });
  const suggest = (): void => {
    const roles = spec.columns.filter(names => names.length > 0).map(names => names.join(', '));
    const drawn = roles.pop() ?? '';
    input.value = capitalized(
      roles.length > 0 ? trans.__('%1 by %2', drawn, roles.join(', ').replaceAll('_', ' ')) : drawn
    );
    input.dispatchEvent(new Event('input', { bubbles: true }));
  };
  const field = labelled(trans.__('Title'), input);
  field.classList.add('lq-mod-wide');
  field.append(h('div.lq-Line', {}, input, textButton(trans.__('Suggest'), suggest)));
  return field;
}

/** The controls for a chart. They write into its spec, and report that with a DOM event. */
export class ChartControls {
  private readonly main = h('div.lq-Form.lq-ChartControls-fields');
  private readonly rest = h('div.lq-Form.lq-ChartControls-fields');
  private readonly kinds = h('div.lq-Kinds', { role: 'radiogroup' });
  readonly node = h('div.lq-Form.lq-ChartControls');
  private static count = 0;
  private readonly group = `lq-chart-kind-${ChartControls.count++}`;

  constructor(
    private readonly trans: TranslationBundle,
    private readonly onKind: (kind: string) => void
  ) {
    this.kinds.setAttribute('aria-label', trans.__('Kind of chart'));
    const more = h('details', {}, h('summary', {}, trans.__('More options')), this.rest);
    fill(this.node, this.kinds, this.main, more);
  }

  drawKinds({ kinds }: ChartGrammar, chosen: string): void {
    const radio = (kind: string): HTMLElement =>
      h(
        'label',
        {},
        h('input', {
          type: 'radio',
          name: this.group,
          checked: kind === chosen,
          onchange: () => this.onKind(kind)
        }),
        h('span', {}, capitalized(kind))
      );
    fill(this.kinds, ...kinds.map(radio));
  }

  drawFields(grammar: ChartGrammar, spec: ChartSpec, names: readonly string[]): void {
    const { trans } = this;
    const options = grammar.optionsOf(spec.kind);
    const control = (name: string): HTMLElement =>
      name === 'title'
        ? titleControl(spec, trans)
        : optionControl(name, grammar.options[name], spec.options, names, trans);
    const roles = grammar
      .rolesOf(spec.kind)
      .map((role, index) => roleControl(role, (spec.columns[index] ??= []), names, trans));
    fill(this.main, ...roles, ...MAIN_OPTIONS.filter(name => options.includes(name)).map(control));
    fill(this.rest, ...options.filter(name => !MAIN_OPTIONS.includes(name)).map(control));
  }
}
