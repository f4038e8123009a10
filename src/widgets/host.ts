// `widgets/` holds everything that is drawn in the browser. A widget reaches the application only
// through the `Environment` and `Host` below, which `extension/` implements, and reaches the kernel
// through `kernel-client.ts`.
//
// `model/` holds a query and its result. `result/` shows that result, with `table/`, `chart.ts` or
// `template.ts`; `steps/` and `chart-builder/` change the query. These are put together as a cell's
// output (`output.ts`), the side panel (`explorer/`) and a full-size tab (`workbench/`).
import type { IRenderMime } from '@jupyterlab/rendermime';
import type { TranslationBundle } from '@jupyterlab/translation';
import type { ISignal } from '@lumino/signaling';
import type { KernelClient } from './kernel-client';

export interface Settings {
  /** How many rows an inline table shows before it scrolls. */
  tableRows: number;
  columnSummaries: boolean;
  chartHeight: number;
  historyLength: number;
  /** Whether the list of commands offers to send the user's own to a server. */
  remoteRegistration: boolean;
  /** Whether a double-click on a CSV or TSV file opens a workbench. */
  opensCsv: boolean;
}

export const DEFAULT_SETTINGS: Settings = {
  tableRows: 10,
  columnSummaries: true,
  chartHeight: 380,
  historyLength: 50,
  remoteRegistration: false,
  opensCsv: true
};

/** What every widget needs from the application. */
export interface Environment {
  readonly trans: TranslationBundle;
  readonly settings: Settings;
  readonly settingsChanged?: ISignal<unknown, unknown>;
  readonly sanitizer: IRenderMime.ISanitizer;
  /** Emitted once a new theme's styles have loaded. */
  readonly themeChanged?: ISignal<unknown, unknown>;
  /** Open a folder in the file browser. Its path starts at JupyterLab's root. */
  showFolder?(path: string): void;
}

/** The notebook cell that an output is in. Views are named by their ids, and queries are in the URL form. */
export interface HostCell {
  /** The text that `remember` was last given, perhaps before a reload. */
  recall(view: string): Promise<string | undefined>;
  remember(view: string, text: string | undefined): void;
  /** Whether the cell's source spells out this query, so that it can be updated. */
  holds(query: string): boolean;
  /** Write these steps in the query's place, and run the cell. */
  update(query: string, steps: readonly string[]): void;
}

/** The kernel that a widget talks to, and the places it can send a query. */
export interface Host {
  /** The kernel's client, if a LiQuer kernel is there. It never starts one. */
  readonly client: KernelClient | null;
  /** Emitted when `client` changes, or its kernel restarts. */
  readonly changed: ISignal<unknown, void>;
  /** The kernel's working folder, from JupyterLab's root. */
  readonly folder: string;
  /**
   * Whether a change of `folder` means another kernel, so that a query's paths must be rewritten.
   */
  readonly movesBetweenKernels?: boolean;
  /** The client, after starting a kernel if this host may. */
  connect(): Promise<KernelClient>;
  readonly cell?: HostCell;
  insertCell?(query: string): void | Promise<void>;
  openInMainArea?(query: string): void;
  /**
   * Show an output's `QueryModel` in the side panel. `place` is the output's node, and `opens` also
   * brings the panel into view.
   */
  showSteps?(model: object, place: HTMLElement, opens: boolean): void;
  openInExplorer?(query: string): void;
  /** The address of a file that is named relative to the notebook. */
  resolveUrl?(path: string): Promise<string>;
}
