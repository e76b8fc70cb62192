import type { Settings } from '../config/settings.ts';
import { anthropicModel } from './anthropic.ts';
import type { Model } from './model.ts';
import { isOpenAi, openAiModel } from './openai.ts';

const CLAUDE_ALIASES = new Map([
  ['sonnet', 'claude-sonnet-5-6'],
  ['haiku', 'claude-haiku-5-5'],
]);

export function isClaudeAlias(name: string | undefined): boolean {
  return CLAUDE_ALIASES.has(name ?? '');
}

/**
 * The model that `named` means (an id, an alias or one of Letta's handles), or the configured provider's default.
 * Undefined when no provider is set. With both set, Claude's names go to Anthropic and all others to OpenAI's API.
 */
export function chooseModel(
  { openai, anthropic }: Pick<Settings, 'openai' | 'anthropic'>,
  named?: string,
  defaultClaude = 'sonnet',
): Model | undefined {
  const wanted = named?.replace(/^anthropic\//, '');
  if (anthropic && (isClaudeAlias(wanted) || wanted?.startsWith('claude-') || !openai)) {
    const name = wanted ?? defaultClaude;
    return anthropicModel(anthropic, CLAUDE_ALIASES.get(name) ?? name);
  }
  // A router such as OpenRouter has the provider's name in its ids.
  return openai && openAiModel(openai, isOpenAi(openai.baseUrl) ? named?.replace(/^openai\//, '') : named);
}
