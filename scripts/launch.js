import module from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { buildGallery, buildServer, isCheckout, restoreUsersCall } from './checkout.js';

/** Runs the command line. In a checkout it first installs and builds whatever is out of date. */
export async function launch() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(
      `Wristcheck needs Node 20.19 or later, and this is ${process.version}. See https://nodejs.org.`,
    );
    process.exit(1);
  }
  const call = process.argv.slice(2).join(' ');
  const serves = /^(start|server)\b/.test(call) && !/--help|-h\b/.test(call);
  if (serves) keepHeapSmall();
  if (isCheckout) {
    await buildServer();
    if (serves && !/--role[ =]agent/.test(call)) await buildGallery();
    restoreUsersCall();
  }
  // From Node 22 on, this spares later starts the compiling of every library.
  /** @type {{ enableCompileCache?: () => void }} */ (module).enableCompileCache?.();
  await import(new URL('../dist/cli/main.js', import.meta.url).href);
}

/**
 * V8 sizes its heap by the machine, and on a large one lets garbage grow to several times what is live.
 * This has it collect sooner, and sets no ceiling that real data could hit.
 */
function keepHeapSmall() {
  if (Number.parseInt(process.versions.node, 10) >= 24) relaunchWith('--max-semi-space-size=16');
  setFlagsFromString('--heap-growing-percent=30');
}

/**
 * Node 24 quadrupled the young generation, whose size is fixed at launch. `execve` leaves no launcher behind.
 * @param {string} flag
 */
function relaunchWith(flag) {
  const { execve, execArgv, execPath, argv, env } = /** @type {NodeJS.Process & { execve?: Function }} */ (
    process
  );
  const isSet = /semi.space.size/.test([...execArgv, env.NODE_OPTIONS].join(' '));
  // A supervisor's IPC channel would not survive it.
  if (isSet || process.channel || process.platform === 'win32') return;
  execve?.(execPath, [execPath, flag, ...execArgv, ...argv.slice(1)], env);
}
