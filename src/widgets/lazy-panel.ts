import { Panel, type Widget } from '@lumino/widgets';

/** A panel whose content, and the code for it, load when it is first shown. */
export class LazyPanel<T extends Widget & { focus(): void }> extends Panel {
  content?: T;
  private loading?: Promise<T>;

  constructor(
    private readonly create: () => Promise<T>,
    private readonly onShown?: (content: T) => void
  ) {
    super();
    this.addClass('lq-LazyPanel');
  }

  load(): Promise<T> {
    return (this.loading ??= this.create().then(widget => {
      if (this.isDisposed) widget.dispose();
      else this.addWidget((this.content = widget));
      if (document.activeElement === this.node) widget.focus();
      return widget;
    }));
  }

  protected override onActivateRequest(): void {
    this.content?.focus();
  }

  protected override onAfterAttach(): void {
    // Wait a frame: after a reload each restored tab is in front for a moment, and need not load.
    requestAnimationFrame(() => this.isVisible && this.onAfterShow());
  }

  protected override onAfterShow(): void {
    void this.load().then(this.onShown);
  }
}
