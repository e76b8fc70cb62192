import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Settings } from '../../lib/config/settings.ts';
import { chooseModel, isClaudeAlias } from '../../lib/models/choose.ts';
import type { Model } from '../../lib/models/model.ts';
import { agentKeys } from '../keys.ts';
import type { Brain } from './brain.ts';
import { directBrain } from './direct/brain.ts';
import { lettaBrain } from './letta/brain.ts';
import { lettaModel } from './letta/model.ts';
import { lettaServer } from './letta/server.ts';

export interface BrainDeps {
  settings: Settings;
  redis: Redis;
  logger: Logger;
}

/** Letta if it is set, else a model's key. Undefined leaves chat to the grammar. Nothing is contacted yet. */
export function chooseBrain({ settings, redis, logger }: BrainDeps): Brain | undefined {
  const keys = agentKeys(settings.namespace);
  const server = lettaServer(settings);
  if (server) return lettaBrain({ server, redis, keys, logger });
  const model = chooseModel(settings, settings.agentModel);
  return model && directBrain({ redis, keys, modelFor: (id) => (id && chooseModel(settings, id)) || model });
}

/** A model's own key is the shorter way, so Letta serves only without one. Undefined means no model. */
export function classifierModel({
  settings,
  redis,
}: Pick<BrainDeps, 'settings'> & Partial<BrainDeps>): Model | undefined {
  const wanted = settings.classifier.model;
  if (wanted === 'catalogue' || wanted === 'off') return undefined;
  const server = lettaServer(settings);
  // Letta can resolve `sonnet`, and OpenAI's API cannot.
  const endpoints = server && isClaudeAlias(wanted) ? { anthropic: settings.anthropic } : settings;
  return (
    chooseModel(endpoints, wanted ?? settings.agentModel) ??
    (server && lettaModel(server, wanted, redis && { redis, keys: agentKeys(settings.namespace) }))
  );
}
