import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Settings } from '../../lib/config/settings.ts';
import { chooseModel, isClaudeAlias } from '../../lib/models/choose.ts';
import type { Model } from '../../lib/models/model.ts';
import { agentKeys } from '../keys.ts';
import { appServerBrain } from './app-server/brain.ts';
import { appServerModel } from './app-server/model.ts';
import type { Brain } from './brain.ts';
import { directBrain } from './direct/brain.ts';
import { lettaBrain } from './letta/brain.ts';
import { lettaModel } from './letta/model.ts';
import { lettaServer } from './letta/server.ts';
import { type LettaSetup, lettaSetup } from './letta/setup.ts';

interface BrainDeps {
  settings: Settings;
  redis: Redis;
  logger: Logger;
}

/** Letta if it is set, else a model's key. With neither, chat takes commands only. Nothing is contacted yet. */
export function chooseBrain({ settings, redis, logger }: BrainDeps): Brain | undefined {
  const letta = lettaSetup(settings, redis);
  if (letta) return isAppServer(letta) ? appServerBrain(letta) : lettaBrain(lettaServer(letta), logger);
  const model = chooseModel(settings, settings.agentModel);
  if (!model) return undefined;
  const modelFor = (id?: string): Model => (id && chooseModel(settings, id)) || model;
  return directBrain(redis, agentKeys(settings.namespace), modelFor);
}

/** A model's own key is the shorter way, so Letta serves only without one. Undefined means no model. */
export function classifierModel(deps: { settings: Settings; redis?: Redis }): Model | undefined {
  const { settings, redis } = deps;
  const wanted = settings.classifier.model;
  if (wanted === 'catalogue' || wanted === 'off') return undefined;
  const letta = lettaSetup(settings, redis);
  // Letta can resolve `sonnet`, and OpenAI's API cannot.
  const endpoints = letta && isClaudeAlias(wanted) ? { anthropic: settings.anthropic } : settings;
  const direct = chooseModel(endpoints, wanted ?? settings.agentModel, 'haiku');
  if (direct || !letta) return direct;
  return isAppServer(letta) ? appServerModel(letta, wanted) : lettaModel(lettaServer(letta), wanted);
}

function isAppServer({ url }: LettaSetup): boolean {
  return /^wss?:/i.test(url);
}
