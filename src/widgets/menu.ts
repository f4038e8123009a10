import { MenuSvg } from '@jupyterlab/ui-components';
import { CommandRegistry } from '@lumino/commands';

export type MenuItem = readonly [label: string, run: () => unknown];

/** Open a JupyterLab menu at a point, or under an element. */
export function openMenu(items: readonly MenuItem[], at: { x: number; y: number } | Element): void {
  const commands = new CommandRegistry();
  const menu = new MenuSvg({ commands });
  items.forEach(([label, execute], index) => {
    commands.addCommand(String(index), { label, execute, describedBy: { args: {} } });
    menu.addItem({ command: String(index) });
  });
  const box = at instanceof Element ? at.getBoundingClientRect() : undefined;
  const opener = document.activeElement as HTMLElement | null;
  menu.aboutToClose.connect(() => {
    if (menu.node.contains(document.activeElement)) opener?.focus({ preventScroll: true });
    setTimeout(() => menu.dispose());
  });
  menu.open(box?.left ?? (at as DOMPoint).x, box?.bottom ?? (at as DOMPoint).y);
}
