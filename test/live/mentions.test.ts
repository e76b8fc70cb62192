import { mentionCases } from '../agent/bot/mention-cases.ts';
import { settle } from './support/bluesky.ts';
import { describeLive } from './support/describe-live.ts';

describeLive('the bot on the real PDS and AppView', ['bluesky'], ({ bluesky }) => {
  mentionCases({ ...bluesky, settle: () => settle(bluesky) });
});
