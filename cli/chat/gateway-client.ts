import { EventSourceParserStream } from 'eventsource-parser/stream';
import type { z } from 'zod';
import type { wireRunMessage } from '../../gateway/run-json.ts';
import { UserError } from '../../lib/base/errors.ts';
import { apiKeyFile, readApiKey } from '../../lib/config/api-key.ts';
import type { Settings } from '../../lib/config/settings.ts';

type RunEvent = z.infer<typeof wireRunMessage>;
type Stop = Extract<RunEvent, { message_type: 'stop_reason' }>;

/** The running gateway, found as the settings say. */
export class GatewayClient {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Gives the run's id. */
  async start(message: string, agent: string | undefined): Promise<string> {
    const response = await this.#request('/api/v1/chat/async', { message, agent });
    const runId = response.headers.get('x-run-id');
    if (!runId) throw this.#notTheGateway(response);
    return runId;
  }

  async follow(runId: string, onText: (text: string) => void): Promise<Stop> {
    const { body } = await this.#request(`/v1/runs/${runId}/stream`);
    const events = body?.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream());
    try {
      for await (const { data } of events ?? []) {
        const event: RunEvent = JSON.parse(data);
        if (event.message_type === 'assistant_message') onText(event.content);
        if (event.message_type === 'stop_reason') return event;
      }
    } catch {
      // The same to the user as a stream that ends early.
    }
    throw new UserError(
      `The connection broke before the reply was whole. Say "audit" to see what ${runId} changed.`,
    );
  }

  async cancel(runId: string): Promise<void> {
    await this.#request(`/v1/runs/${runId}/cancel`, {});
  }

  async #request(path: string, json?: object): Promise<Response> {
    const { url } = this.#settings.gateway;
    const key = readApiKey(this.#settings);
    const response = await fetch(url + path, {
      ...(json && { method: 'POST', body: JSON.stringify(json) }),
      headers: {
        'content-type': 'application/json',
        'user-agent': 'wristcheck-chat',
        ...(key && { authorization: `Bearer ${key}` }),
      },
    }).catch(() => {
      throw new UserError(
        `Nothing answers at ${url}. Start Wristcheck first (\`npm start\` or \`wristcheck start\`), or set GATEWAY_URL to where it runs.`,
      );
    });
    if (response.ok) return response;
    if (response.status === 401) {
      const cause = key
        ? `${url} refused the API key`
        : `There is no API key in ${apiKeyFile(this.#settings)}`;
      throw new UserError(
        `${cause}. Run this in the folder where Wristcheck was started, or set LETTABOT_API_KEY.`,
      );
    }
    const { error } = (await response.json().catch(() => ({}))) as { error?: string | { message: string } };
    if (!error) throw this.#notTheGateway(response);
    throw new UserError(typeof error === 'string' ? error : error.message);
  }

  #notTheGateway({ status }: Response): UserError {
    return new UserError(
      `${this.#settings.gateway.url} answered ${status}, and not as Wristcheck's gateway does. Check API_PORT and GATEWAY_URL.`,
    );
  }
}
