// Repeats a task for as long as its view is open and the tab can be seen.

/**
 * The next run starts `intervalMs` after the last has ended, so requests to a slow gateway do not pile up.
 * @param {() => Promise<void>} task
 * @param {number} intervalMs
 * @param {AbortSignal} closed
 */
export async function poll(task, intervalMs, closed) {
  while (!closed.aborted) {
    if (!document.hidden) await task();
    await new Promise((resolve) => setTimeout(resolve, intervalMs));
  }
}
