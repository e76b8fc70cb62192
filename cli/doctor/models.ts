import { chooseBrain, classifierModel } from '../../agent/brains/choose.ts';
import { checkHandle } from '../../agent/brains/letta/handle.ts';
import { lettaServer } from '../../agent/brains/letta/server.ts';
import { loadCatalogue } from '../../lib/classifier/catalogue/load.ts';
import type { Context } from '../context.ts';
import { brainFact } from '../start/banner.ts';
import { type Finding, probe } from './finding.ts';

/** No check calls a model, so none costs anything. */
export function checkModels(context: Context): Promise<Finding[]> {
  const { settings } = context;
  const provider = settings.openai ? 'OPENAI_BASE_URL' : settings.anthropic && 'ANTHROPIC_BASE_URL';
  const letta = settings.letta && 'LETTA_BASE_URL';
  const { catalogueFile } = settings.classifier;
  const isOff = settings.classifier.model === 'off';

  async function brain(signal: AbortSignal): Promise<string> {
    const chosen = chooseBrain(context);
    await chosen?.check(signal);
    const server = lettaServer(settings);
    // An agent that is named by its id keeps its own model.
    const models = new Set(settings.agents.filter(({ lettaId }) => !lettaId).map(({ model }) => model));
    if (server) await Promise.all([...models].map((model) => checkHandle(server, model, signal)));
    return brainFact(settings, chosen?.name);
  }

  async function classifier(signal: AbortSignal): Promise<string> {
    const model = classifierModel(context);
    await model?.check(signal);
    return model?.name ?? (isOff ? 'off' : 'catalogue');
  }

  async function catalogue(): Promise<string> {
    loadCatalogue(catalogueFile);
    return `read ${catalogueFile}`;
  }

  return Promise.all([
    probe('Brain', brain, letta ?? provider),
    probe('Classifier', classifier, provider ?? letta),
    ...(catalogueFile && !isOff ? [probe('Catalogue', catalogue)] : []),
  ]);
}
