import { afterAll, beforeAll, describe } from 'vitest';
import { startBluesky } from '../../support/bluesky.ts';
import { contractCases } from './contract-cases.ts';

describe('the Bluesky stand-in', () => {
  let bluesky;
  beforeAll(async () => {
    bluesky = await startBluesky();
  });
  afterAll(() => bluesky.stop());
  contractCases(() => ({
    env: bluesky.env,
    settle() {},
    moderate: (subject, label) => bluesky.label(subject, label),
  }));
});
