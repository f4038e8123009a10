// Tells whether other processes still run.

/** Whether no process has this id here. One that has ended keeps its id until it is waited for. */
export function hasEnded(pid: number): boolean {
  try {
    // Signal 0 sends nothing, and only checks that the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

const FIRST_PARENT = process.ppid;

/**
 * Whether our parent has ended since this file was loaded. Unix gives an orphan a new parent, while
 * Windows keeps the old one's id.
 */
export const hasLostParent = (): boolean =>
  process.platform === 'win32' ? hasEnded(FIRST_PARENT) : process.ppid !== FIRST_PARENT;

/**
 * Whether the process that says it started us has ended, even before we could look. It need not be
 * our parent, since a script may stand between. Process 1 adopts orphans.
 */
export const hasLostOwner = (pid: number): boolean =>
  hasEnded(pid) || (process.ppid === 1 && pid !== 1);
