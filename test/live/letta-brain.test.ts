import { describe } from 'vitest';
import { agentFileCases } from '../agent/brains/agent-file-cases.ts';
import { brainCases } from '../agent/brains/brain-cases.ts';
import { lettaBrainCases } from '../agent/brains/letta-brain-cases.ts';
import { lettaProtocolCases } from '../agent/brains/letta-protocol-cases.ts';
import { setUpBrain } from '../support/brain.ts';
import { describeLive } from './support/describe-live.ts';
import { connectLetta } from './support/letta-model.ts';

describeLive('on the real Letta', ['letta'], ({ letta }) => {
  const rig = setUpBrain((model) => connectLetta(letta, model));
  describe('it answers as the stand-in does', () => lettaProtocolCases(rig));
  describe('as any brain', () => brainCases(rig));
  lettaBrainCases(rig);
  describe('export and import', () => agentFileCases(rig));
});
