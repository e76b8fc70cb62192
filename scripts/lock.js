import { rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const TOUCH_MS = 500;
const ABANDONED_MS = 10_000;

/**
 * Runs `work` while no other process holds `path`. The holder keeps touching the file, so a lock that a killed
 * process left behind expires, even where process ids are reused, as in containers.
 * @template T
 * @param {string} path
 * @param {() => Promise<T>} work
 * @returns {Promise<T>}
 */
export async function withLock(path, work) {
  while (!tryLock(path)) await sleep(25);
  const toucher = setInterval(() => touch(path), TOUCH_MS);
  const unlock = () => rmSync(path, { force: true });
  process.on('exit', unlock);
  try {
    return await work();
  } finally {
    clearInterval(toucher);
    process.off('exit', unlock);
    unlock();
  }
}

/** @param {string} path */
function tryLock(path) {
  try {
    writeFileSync(path, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
  }
  // One waiter at a time clears an abandoned lock, and looks again first: another may have taken it anew.
  const clearing = `${path}.clearing`;
  if (isAbandoned(path) && tryLock(clearing)) {
    if (isAbandoned(path)) rmSync(path, { force: true });
    rmSync(clearing, { force: true });
  }
  return false;
}

/** @param {string} path */
function isAbandoned(path) {
  const held = statSync(path, { throwIfNoEntry: false });
  return held !== undefined && Math.abs(Date.now() - held.mtimeMs) > ABANDONED_MS;
}

/** @param {string} path */
function touch(path) {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // We were suspended for so long that another process took the lock away. The work goes on.
  }
}
