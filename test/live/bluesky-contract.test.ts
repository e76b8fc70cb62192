import { contractCases } from '../lib/bluesky/contract-cases.ts';
import { moderate, settle } from './support/bluesky.ts';
import { describeLive } from './support/describe-live.ts';

describeLive('the real PDS and AppView', ['bluesky'], ({ bluesky }) => {
  contractCases(() => ({
    env: bluesky.env,
    settle: () => settle(bluesky),
    moderate: (subject, label) => moderate(bluesky, subject, label),
  }));
});
