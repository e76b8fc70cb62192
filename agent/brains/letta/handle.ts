import type Letta from '@letta-ai/letta-client';
import { z } from 'zod';
import { misconfigured } from '../../../lib/models/model.ts';
import { DEFAULT_MODEL, NOT_FOR_CHAT } from '../../../lib/models/openai.ts';
import { ignoreMissingRoute } from './failure.ts';

const modelsSchema = z.array(z.object({ handle: z.string().nullish() }));
/** Every self-hosted server lists this one, which sends the conversation to Letta's own service. */
const LETTA_HOSTED = 'letta/letta-free';
/** Letta Cloud's own default, which every plan has. */
const CLOUD_DEFAULT = 'letta/auto';

/** Whether `handle`, as in `openai-proxy/qwen3`, is what a user means by `wanted`. */
export function isHandleOf(handle: string, wanted: string): boolean {
  const isFamily = wanted === 'sonnet' || wanted === 'haiku';
  return handle === wanted || handle.endsWith(`/${wanted}`) || (isFamily && handle.includes(wanted));
}

export async function resolveHandle(client: Letta, wanted: string | undefined): Promise<string> {
  const listed = await client.models.list().catch(ignoreMissingRoute);
  return chooseHandle(listed && modelsSchema.parse(listed).flatMap(({ handle }) => handle ?? []), wanted);
}

/** Letta names a model by provider and id. Users may give the id alone, or nothing. */
export function chooseHandle(listed: string[] | undefined, wanted: string | undefined): string {
  if (!listed) return wanted ?? `openai/${DEFAULT_MODEL}`;
  const handles = listed.filter((handle) => handle !== LETTA_HOSTED && !NOT_FOR_CHAT.test(handle));
  const newest = (name: string): string | undefined =>
    handles
      .filter((handle) => isHandleOf(handle, name))
      .sort(byMakerAndVersion)
      .at(-1);
  if (wanted && handles.includes(wanted)) return wanted;
  const handle = wanted
    ? newest(wanted)
    : (newest(CLOUD_DEFAULT) ?? newest('sonnet') ?? newest(DEFAULT_MODEL) ?? handles[0]);
  if (handle) return handle;
  // Letta takes handles that it does not list, and has the last word on them.
  if (wanted?.includes('/')) return wanted;
  throw misconfigured(
    handles.length > 0
      ? `Letta has no model "${wanted}". Name one of: ${handles.slice(0, 10).join(', ')}.`
      : 'Letta lists no model. Give the Letta server a provider and restart it, or set LETTA_MODEL.',
  );
}

function byMakerAndVersion(a: string, b: string): number {
  // Resellers spell a model's name in ways of their own, and need keys of their own.
  const isMakers = (handle: string): number => Number(/^(anthropic|openai)\//.test(handle));
  // A release date is not a version: claude-sonnet-4-20250514 comes before claude-sonnet-4-5.
  const version = (handle: string): string => handle.replace(/^.*\/|-\d{8}$/g, '');
  return isMakers(a) - isMakers(b) || version(a).localeCompare(version(b), 'en', { numeric: true });
}
