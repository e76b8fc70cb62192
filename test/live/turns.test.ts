import { lettaTurnCases } from '../agent/turns/letta-turn-cases.ts';
import { describeLive } from './support/describe-live.ts';
import { connectLetta } from './support/letta-model.ts';

describeLive('turns of the running product on the real Letta', ['letta'], ({ letta }) => {
  lettaTurnCases((model) => connectLetta(letta, model));
});
