import { afterAll } from 'vitest';
import { withSocial } from '../../support/bluesky/social.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { mentionCases } from './mention-cases.ts';

const bluesky = withSocial(await startBluesky());
afterAll(() => bluesky.stop());

mentionCases(bluesky);
