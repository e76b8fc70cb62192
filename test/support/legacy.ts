import { readFileSync } from 'node:fs';
import { NOWHERE } from './product.ts';

/** The product fetches the recorded product URL, so that is moved to an address which it refuses. */
const read = (name) =>
  JSON.parse(
    readFileSync(new URL(`../fixtures/watches/${name}`, import.meta.url), 'utf8').replaceAll(
      'https://www.shop.example.com',
      NOWHERE,
    ),
  );

/** Fills a Redis with the database that rpj/watches wrote for 30 invented posts. */
export async function loadLegacyDatabase(client) {
  await client
    .pipeline(read('legacy-redis.json').map(([name, ...args]) => [name.toLowerCase(), ...args]))
    .exec();
}

/** What rpj/watches answered on that database: `{env, path, status, body, fault?}`. */
export const legacyAnswers = () => read('legacy-expected.json');
