import type { TranslationBundle } from '@jupyterlab/translation';
import { encodeToken } from '../../../query/token';
import { h } from '../../dom';
import { columnNames, type FormMaker } from './form';

/** A form, and under it a box to tick for each option, such as `sort=yes`. */
export function withOptions(
  make: FormMaker,
  labelsOf: (trans: TranslationBundle) => Record<string, string>
): FormMaker {
  return (command, values, context) => {
    const labels = labelsOf(context.trans);
    const options = Object.keys(labels).filter(word => !columnNames(context).includes(word));
    const others = values.filter(word => !options.includes(word));
    // No box can show another value of its option, as in `missing=drop`.
    const starts = options.map(word => word.replace(/=.*/, '='));
    if (others.some(word => starts.some(start => word.startsWith(start)))) return undefined;
    const form = make(command, others, context);
    if (!form) return undefined;
    const boxes = options.map(value =>
      h('input', { type: 'checkbox', value, checked: values.includes(value) })
    );
    const rows = boxes.map(box => h('label.lq-Row-label', {}, box, labels[box.value]));
    return {
      node: h('div.lq-Form', {}, form.node, h('div', {}, ...rows)),
      action() {
        const [step, ticked] = [form.action(), boxes.filter(box => box.checked)];
        return step && [step, ...ticked.map(box => encodeToken(box.value))].join('-');
      }
    };
  };
}
