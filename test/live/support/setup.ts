import { provideAppServer } from './app-server.ts';
import { provideBluesky } from './bluesky.ts';
import { maySkip, Unavailable } from './cache.ts';
import { provideLetta } from './letta.ts';
import { startPostgres } from './postgres.ts';

/** Each takes `database(name)`, which gives an empty database's URL, and returns `{ stop, ...plainData }`. */
const SERVERS = { bluesky: provideBluesky, letta: provideLetta, appServer: provideAppServer };

/** Starts each real server once for the whole suite, or only those that LIVE_SERVERS lists. */
export default async function setup(project) {
  const wanted = process.env.LIVE_SERVERS?.split(',') ?? Object.keys(SERVERS);
  const stops = [];
  let postgres;

  async function database(name) {
    postgres ??= startPostgres().then((started) => {
      stops.push(started.stop);
      return started;
    });
    return (await postgres).database(name);
  }

  async function start([name, provide]) {
    try {
      if (!wanted.includes(name)) throw new Unavailable(`LIVE_SERVERS leaves out ${name}`);
      const { stop, ...server } = await provide(database);
      stops.push(stop);
      project.provide(name, server);
    } catch (error) {
      if (!maySkip(error)) throw error;
      console.error(`Skipping the tests that need ${name}: ${error.message}`);
      project.provide(name, { unavailable: error.message });
    }
  }

  async function teardown() {
    for (const stop of stops.reverse()) await stop();
  }

  const failure = (await Promise.allSettled(Object.entries(SERVERS).map(start))).find(({ reason }) => reason);
  if (!failure) return teardown;
  await teardown();
  throw failure.reason;
}
