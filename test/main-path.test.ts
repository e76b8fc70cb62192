import { afterAll } from 'vitest';
import { mainPath } from './main-path-cases.ts';
import { startBluesky } from './support/bluesky.ts';
import { startLetta } from './support/letta.ts';

const bluesky = await startBluesky();
afterAll(() => bluesky.stop());

mainPath(bluesky, (model) => startLetta({ model }));
