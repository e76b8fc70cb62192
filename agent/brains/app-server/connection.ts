import { randomUUID } from 'node:crypto';
import { on, once } from 'node:events';
import WebSocket from 'ws';
import { ZodError, z } from 'zod';
import { withDeadline } from '../../../lib/base/deadline.ts';
import { UserError } from '../../../lib/base/errors.ts';
import { AnswerTooLarge } from '../../../lib/base/limited-fetch.ts';
import { MODEL_TIMEOUT_MS, misconfigured, unavailable } from '../../../lib/models/model.ts';
import { detailOf, MAX_ANSWER_BYTES } from '../../../lib/models/provider.ts';
import { type LettaSetup, REQUEST_TIMEOUT_MS } from '../letta/setup.ts';

/** The version that the live suite runs. Older ones may not take a list of tools for a whole conversation. */
const OLDEST_VERSION = '0.32.18';
const PROTOCOL_VERSION = 1;

const frameSchema = z.looseObject({ type: z.string(), request_id: z.string().optional() });
export type Frame = z.infer<typeof frameSchema>;

const infoSchema = z.object({
  backend: z.string(),
  letta_code_version: z.string(),
  protocol_version: z.number(),
});

/** One WebSocket to Letta's App Server, read by one caller. The server cancels a turn whose socket closes. */
export class Connection {
  readonly setup: LettaSetup;
  readonly #socket: WebSocket;
  readonly #messages: AsyncIterator<unknown[]>;
  readonly #closed: Promise<unknown>;
  #isReady = false;

  constructor(setup: LettaSetup) {
    this.setup = setup;
    const url = new URL(setup.url);
    if (url.pathname === '/') url.pathname = '/ws';
    const headers = setup.apiKey ? { authorization: `Bearer ${setup.apiKey}` } : {};
    this.#socket = new WebSocket(url, { headers, maxPayload: MAX_ANSWER_BYTES })
      // A turn that waits for its tools' results must not keep a stopping process alive.
      .on('upgrade', ({ socket }) => socket.unref())
      // Whoever reads next is told.
      .on('error', () => {});
    this.#messages = on(this.#socket, 'message', { close: ['close'] });
    this.#closed = new Promise((resolve) => this.#socket.once('close', resolve));
  }

  /** Does work within a model's time limit. Any failure closes the connection, and is explained. */
  async use<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    try {
      return await withDeadline(MODEL_TIMEOUT_MS, signal, async () => {
        if (!this.#isReady) await this.#greet();
        return work();
      });
    } catch (error) {
      this.close();
      signal?.throwIfAborted();
      throw explainFailure(error, this.setup.url);
    }
  }

  /** Asks the server, since a connection that has just broken still looks open. */
  isAlive(): Promise<boolean> {
    const pong = (): Promise<boolean> =>
      new Promise((resolve) => {
        this.#socket.once('pong', () => resolve(true)).ping('', true, (error) => error && resolve(false));
        void this.#closed.then(() => resolve(false));
      });
    return withDeadline(REQUEST_TIMEOUT_MS, undefined, pong).catch(() => false);
  }

  close(): void {
    this.#socket.terminate();
  }

  send(frame: Frame): void {
    this.#socket.send(JSON.stringify(frame));
  }

  async next(): Promise<Frame> {
    const { done, value } = await this.#messages.next();
    if (done) throw new Error('the connection closed');
    return frameSchema.parse(JSON.parse(String(value[0])));
  }

  /** Sends a command and gives its answer. What comes before that is dropped. */
  async request(type: string, fields: object = {}): Promise<Frame> {
    const id = randomUUID();
    this.send({ ...fields, type, request_id: id });
    let frame = await this.next();
    while (frame.request_id !== id) frame = await this.next();
    if (frame.success !== false && frame.accepted !== false) return frame;
    throw unavailable(`Letta refused ${type}: ${detailOf(frame.error)}`);
  }

  async #greet(): Promise<void> {
    await once(this.#socket, 'open');
    const info = infoSchema.parse(await this.request('app_server_info'));
    const isOlder = info.letta_code_version.localeCompare(OLDEST_VERSION, 'en', { numeric: true }) < 0;
    if (isOlder || info.protocol_version !== PROTOCOL_VERSION) {
      const found = `Letta Code ${info.letta_code_version}, with protocol ${info.protocol_version}`;
      throw misconfigured(`The App Server is ${found}. Install ${OLDEST_VERSION}.`);
    }
    if (info.backend !== 'local') {
      const cure = 'Start it with "--backend local", or unset LETTA_BASE_URL to use Cloud directly.';
      throw misconfigured(`The App Server keeps its agents in Letta Cloud. ${cure}`);
    }
    this.#isReady = true;
  }
}

/** For work that needs a connection only while it lasts. */
export function withConnection<Result>(
  setup: LettaSetup,
  signal: AbortSignal | undefined,
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const connection = new Connection(setup);
  return connection.use(signal, () => work(connection)).finally(() => connection.close());
}

function explainFailure(cause: unknown, url: string): UserError {
  if (cause instanceof UserError) return cause;
  const letta = `Letta at ${new URL(url).host}`;
  const detail = detailOf(cause);
  // ws gives a refused upgrade's status only in words.
  const status = Number(/^Unexpected server response: (\d+)/.exec(detail)?.[1]);
  if (status === 401) {
    return misconfigured(`${letta} refused LETTA_API_KEY. Set it to the App Server's token.`);
  }
  if (status < 500 || cause instanceof ZodError || cause instanceof SyntaxError) {
    const cure = 'Check LETTA_BASE_URL: a server with the REST API takes http://.';
    return unavailable(`${letta} does not answer like an App Server. ${cure}`);
  }
  const what = cause instanceof AnswerTooLarge ? detail : `did not answer: ${detail}`;
  return unavailable(`${letta} ${what}`, { cause });
}
