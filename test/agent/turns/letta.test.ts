import { startLetta } from '../../support/letta.ts';
import { lettaTurnCases } from './letta-turn-cases.ts';

lettaTurnCases((model) => startLetta({ model }));
