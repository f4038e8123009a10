import { Panel, type Widget } from '@lumino/widgets';

/** A panel whose content, and the code for it, load when it is first shown. */
export class LazyPanel<T extends Widget> extends Panel {
  private content?: Promise<T>;

  constructor(private readonly create: () => Promise<T>) {
    super();
    this.addClass('lq-LazyPanel');
  }

  load(): Promise<T> {
    return (this.content ??= this.create().then(widget => {
      this.addWidget(widget);
      return widget;
    }));
  }

  protected override onAfterShow(): void {
    void this.load();
  }
}
