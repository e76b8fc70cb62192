import { z } from 'zod';
import { limitedFetch, MIB } from '../base/limited-fetch.ts';

// What is said to a Jetstream host, and what it answers, in either version.

/** A post's event is about a kilobyte. Hosts are asked to leave out what is larger than this. */
export const MAX_FRAME_BYTES = 2 * MIB;
/** More would make the URL too long for proxies, so v1 gets them as a message. v2 takes no messages. */
const MAX_DIDS_IN_URL = 100;
const V2_PATH = '/xrpc/network.bsky.jetstream.subscribeEvents';
const DICTIONARY_MS = 5000;

/** An empty list lets everything through. */
export interface JetstreamFilter {
  wantedCollections: string[];
  wantedDids: string[];
}

const envelope = { did: z.string(), time_us: z.number() };

const eventSchema = z.discriminatedUnion('kind', [
  z.object({
    ...envelope,
    kind: z.literal('commit'),
    commit: z.object({
      operation: z.enum(['create', 'update', 'delete']),
      collection: z.string(),
      rkey: z.string(),
      cid: z.string().optional(),
      record: z.unknown().optional(),
    }),
  }),
  z.object({ ...envelope, kind: z.literal('identity') }),
  z.object({
    ...envelope,
    kind: z.literal('account'),
    account: z.object({ active: z.boolean(), status: z.string().nullish() }),
  }),
]);

export type JetstreamEvent = z.infer<typeof eventSchema>;

/** Null for a frame that is not an event we know. */
export function parseEvent(frame: string): JetstreamEvent | null {
  try {
    const json = JSON.parse(frame);
    return eventSchema.safeParse(json.payload ? fromV2(json.payload) : json).data ?? null;
  } catch {
    return null;
  }
}

function fromV2(payload: { $type: string; time: string }): object {
  const microseconds = /\.\d{3}(\d{1,3})/.exec(payload.time)?.[1]?.padEnd(3, '0') ?? 0;
  const time_us = Date.parse(payload.time) * 1000 + Number(microseconds);
  return { ...payload, kind: payload.$type.split('#')[1], time_us, commit: payload };
}

export interface Subscription {
  url: URL;
  /** To send once the socket is open. */
  hello?: string;
  /** Set when binary frames are zstd. Deflate must not be offered then. */
  decompress?(frame: Buffer): string;
}

/** `cursor` is in microseconds. */
export async function subscription(
  address: string,
  { wantedCollections, wantedDids }: JetstreamFilter,
  cursor: number | undefined,
): Promise<Subscription> {
  const url = new URL(address);
  const add = (name: string, values: (string | number)[]): void => {
    for (const value of values) url.searchParams.append(name, String(value));
  };
  url.searchParams.set('maxMessageSizeBytes', String(MAX_FRAME_BYTES));
  if (cursor !== undefined) url.searchParams.set('cursor', String(Math.floor(cursor)));

  if (url.pathname.endsWith(V2_PATH)) {
    add('collections', wantedCollections);
    add('dids', wantedDids);
    // A host that gives no dictionary is read uncompressed.
    const zstd = await fetchDictionary(url).catch(() => null);
    if (zstd) add('zstdDictionary', [zstd.id]);
    return { url, decompress: zstd?.decompress };
  }
  add('wantedCollections', wantedCollections);
  if (wantedDids.length <= MAX_DIDS_IN_URL) {
    add('wantedDids', wantedDids);
    return { url };
  }
  add('requireHello', ['true']);
  const payload = { wantedCollections, wantedDids, maxMessageSizeBytes: MAX_FRAME_BYTES };
  return { url, hello: JSON.stringify({ type: 'options_update', payload }) };
}

/** Asked for at each connection, since a host retires its dictionaries. */
async function fetchDictionary(
  stream: URL,
): Promise<{ id: string; decompress(frame: Buffer): string } | null> {
  const url = new URL('./network.bsky.jetstream.getZstdDictionary', stream.href.replace(/^ws/, 'http'));
  const response = await limitedFetch(MIB)(url, { signal: AbortSignal.timeout(DICTIONARY_MS) });
  const dictionary = new Uint8Array(await response.arrayBuffer());
  const id = response.headers.get('x-zstd-dictionary-id');
  if (!response.ok || !id) return null;
  zstdDecoder ??= loadZstd();
  const decode = await zstdDecoder;
  return { id, decompress: (frame) => decode(frame, dictionary) };
}

type ZstdDecoder = (frame: Buffer, dictionary: Uint8Array) => string;
let zstdDecoder: Promise<ZstdDecoder> | undefined;

/** Node 20 has no zstd of its own. A frame that is damaged or too large gives no text. */
async function loadZstd(): Promise<ZstdDecoder> {
  const { init, createDCtx, freeDCtx, decompressUsingDict } = await import('@bokuweb/zstd-wasm');
  await init();
  return (frame, dictionary) => {
    const context = createDCtx();
    try {
      if (declaredBytes(frame) > MAX_FRAME_BYTES) return '';
      const bytes = decompressUsingDict(context, frame, dictionary, { defaultHeapSize: MAX_FRAME_BYTES });
      return Buffer.from(bytes).toString();
    } catch {
      return '';
    } finally {
      freeDCtx(context);
    }
  };
}

/** The library allocates whatever a frame's header declares (RFC 8878, 3.1.1.1). Zero stands for up to 64 KiB, or none. */
function declaredBytes(frame: Buffer): number {
  const descriptor = frame.readUInt8(4);
  const at = 5 + (descriptor & 0x20 ? 0 : 1) + ([0, 1, 2, 4][descriptor & 3] ?? 0);
  if (descriptor >> 6 === 3) return Number(frame.readBigUInt64LE(at));
  return descriptor >> 6 === 2 ? frame.readUInt32LE(at) : 0;
}
