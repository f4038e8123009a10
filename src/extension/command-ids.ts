export const CommandIDs = {
  /** Show the explorer. With `query` and `folder`, run that query in it. */
  explore: 'liquer:explore',
  /** Open the file at `path`, or the selected one, in a workbench. */
  openFile: 'liquer:open-file',
  /** Open a `query` in a workbench. */
  openResult: 'liquer:open-result'
};
