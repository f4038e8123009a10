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
  /** Whether another folder means another kernel, for which a query's paths must be rewritten. */
  readonly movesBetweenKernels?: boolean;
  /** The client, after starting a kernel if this host may. */
  connect(): Promise<KernelClient>;
  readonly cell?: HostCell;
  insertCell?(query: string): void | Promise<void>;
  openInMainArea?(query: string): void;
  /** Have the side panel follow the model of the output at `place`, and perhaps open the panel. */
  showSteps?(model: object, place: HTMLElement, opens: boolean): void;
  openInExplorer?(query: string): void;
  /** The address of a file that is named relative to the notebook. */
  resolveUrl?(path: string): Promise<string>;
}
