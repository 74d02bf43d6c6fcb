const pending = new Set();

/**
 * Runs `cleanUp` when this process exits, newest first, unless the returned function is called
 * before. All share one listener, since Node warns at more than ten.
 */
export function atExit(cleanUp) {
  if (pending.size === 0) process.on('exit', runPending);
  pending.add(cleanUp);
  return () => {
    pending.delete(cleanUp);
    if (pending.size === 0) process.off('exit', runPending);
  };
}

function runPending() {
  for (const cleanUp of [...pending].reverse()) cleanUp();
}
