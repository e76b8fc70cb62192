import { Agent, type AtpSessionData, type AtpSessionEvent, CredentialSession, XRPCError } from '@atproto/api';
import type { Logger } from 'pino';
import { z } from 'zod';
import { messageOf, PermanentError } from '../base/errors.ts';
import type { BlueskySettings } from '../config/bluesky.ts';
import { BlueskyError } from './xrpc.ts';

const LONGEST_BACKOFF_MS = 15 * 60_000;

/** Where the tokens live between runs, as JSON. */
export interface SessionStore {
  /** Every copy there is, the likeliest first. */
  load(): Promise<(string | null)[]>;
  save(json: string): Promise<unknown>;
}

export interface SessionOptions extends Required<BlueskySettings> {
  appViewUrl: string;
  store: SessionStore;
  fetch: typeof fetch;
  logger: Logger;
  /** Asks a person for the sign-in code that Bluesky has emailed. */
  askCode?: (identifier: string) => Promise<string>;
}

/** Signing in again would fail the same way, so it is not tried until a person acts. */
export class SignInRefused extends PermanentError {}

const savedSchema = z.object({
  did: z.string(),
  handle: z.string(),
  email: z.string().optional(),
  accessJwt: z.string(),
  refreshJwt: z.string(),
  active: z.boolean().catch(true),
});

/** Stays with the configured host, where the SDK would move to the one in the account's DID document. */
class PinnedSession extends CredentialSession {
  override get dispatchUrl(): URL {
    return this.serviceUrl;
  }
}

/** One account's session. The password is the last resort: Bluesky allows few sign-ins a day. */
export class Session {
  readonly #options: SessionOptions;
  readonly #credentials: CredentialSession;
  #agent: Agent | undefined;
  #opening: Promise<CredentialSession> | null = null;
  #saving: Promise<unknown> = Promise.resolve();
  readonly #deadTokens = new Set<string>();
  #refusal: SignInRefused | null = null;
  #signIns = { sinceLastUse: 0, notBefore: 0, failure: 'The last session ended at once.' };

  constructor(options: SessionOptions) {
    this.#options = options;
    const { serviceUrl, servicePinned, fetch, store, logger } = options;
    const save = (event: AtpSessionEvent, data?: AtpSessionData): void => {
      // A failed refresh reports the old tokens, and another process may have saved newer ones.
      if (!data || event === 'network-error') return;
      this.#saving = store
        .save(JSON.stringify(data))
        .catch((error) => logger.warn(`The Bluesky session was not saved: ${messageOf(error)}`));
    };
    const Credentials = servicePinned ? PinnedSession : CredentialSession;
    this.#credentials = new Credentials(new URL(serviceUrl), fetch, save);
  }

  /** Unknown until it has signed in, if that is by an email address or a DID. */
  get handle(): string | undefined {
    const { identifier } = this.#options.login;
    return this.#credentials.session?.handle ?? (/[@:]/.test(identifier) ? undefined : identifier);
  }

  /** A signed-in agent. It refreshes its tokens, and signs in again when they are revoked. */
  async agent(): Promise<Agent> {
    const { did } = await this.#open();
    // Making one copies every lexicon, which takes longer than most calls.
    this.#agent ??= new Agent({ did, fetchHandler: (url, init) => this.#send(url, init) });
    return this.#agent;
  }

  async #send(url: string, given: RequestInit): Promise<Response> {
    const init = withAppViewNamed(url, given, this.#options.appViewUrl);
    const credentials = await this.#open();
    const response = await credentials.fetchHandler(url, init);
    if (credentials.hasSession && !(await rejectsToken(response))) {
      if (response.ok) this.#signIns.sinceLastUse = this.#signIns.notBefore = 0;
      return response;
    }
    credentials.session = undefined;
    return (await this.#open()).fetchHandler(url, init);
  }

  async #open(): Promise<CredentialSession> {
    const credentials = this.#credentials;
    if (credentials.hasSession && !this.#opening) return credentials;
    this.#opening ??= (async () => {
      if (!(await this.#resume(credentials))) await this.#signIn(credentials);
      await this.#saving;
      return credentials;
    })().finally(() => {
      this.#opening = null;
    });
    return this.#opening;
  }

  /** Reads the store each time: another replica, or `wristcheck login`, may have put new tokens there. */
  async #resume(credentials: CredentialSession): Promise<boolean> {
    for (const json of await this.#options.store.load()) {
      const saved = sessionOf(json, this.#options.login.identifier);
      if (!saved || this.#deadTokens.has(saved.refreshJwt)) continue;
      // A failure that is not the token's fault leaves the session in place.
      await credentials.resumeSession(saved).catch(() => {});
      if (credentials.hasSession) return true;
      this.#deadTokens.add(saved.refreshJwt);
    }
    return false;
  }

  async #signIn(credentials: CredentialSession): Promise<void> {
    const { login, askCode } = this.#options;
    const signIns = this.#signIns;
    if (this.#refusal) throw this.#refusal;
    if (Date.now() < signIns.notBefore) throw new BlueskyError(signIns.failure);
    signIns.notBefore = Date.now() + Math.min(1000 * 2 ** signIns.sinceLastUse++, LONGEST_BACKOFF_MS);
    let authFactorToken: string | undefined;
    try {
      await credentials.login(login).catch(async (error) => {
        if (!askCode || error?.error !== 'AuthFactorTokenRequired') throw error;
        authFactorToken = await askCode(login.identifier);
        await credentials.login({ ...login, authFactorToken });
      });
    } catch (error) {
      this.#refusal = refusalOf(error, login.identifier, authFactorToken !== undefined);
      signIns.failure = `Could not sign in to ${credentials.serviceUrl.host}: ${messageOf(error)}`;
      throw this.#refusal ?? new BlueskyError(signIns.failure);
    }
  }
}

function sessionOf(json: string | null, identifier: string): AtpSessionData | null {
  try {
    const saved = savedSchema.parse(JSON.parse(json ?? ''));
    const names = [saved.did, saved.handle, saved.email].map((name) => name?.toLowerCase());
    return names.includes(identifier.toLowerCase()) ? saved : null;
  } catch {
    return null;
  }
}

/** The SDK refreshes an expired token, but not one that the server cannot verify. */
async function rejectsToken(response: Response): Promise<boolean> {
  return response.status === 400 && (await response.clone().text()).includes('"InvalidToken"');
}

function refusalOf(error: unknown, identifier: string, codeWasGiven: boolean): SignInRefused | null {
  if (error instanceof SignInRefused) return error;
  if (!(error instanceof XRPCError) || ![400, 401].includes(error.status)) return null;
  if (codeWasGiven) {
    return new SignInRefused(`The sign-in code for ${identifier} was refused. Run "wristcheck login" again.`);
  }
  if (error.error === 'AuthFactorTokenRequired') {
    return new SignInRefused(
      `Bluesky wants a sign-in code for ${identifier}. Run "wristcheck login" in a terminal, or use an app password.`,
    );
  }
  return new SignInRefused(
    `BLUESKY_PASS was refused for ${identifier} (${error.message}). Check BLUESKY_IDENT, create an app password under Settings, Privacy and security, App passwords, and start again.`,
  );
}

/** Bluesky asks clients to name its AppView, and not to rely on their PDS's default. Another network's is not known. */
function withAppViewNamed(path: string, init: RequestInit, appViewUrl: string): RequestInit {
  if (!path.startsWith('/xrpc/app.bsky.') || !new URL(appViewUrl).hostname.endsWith('.bsky.app')) return init;
  const headers = new Headers(init.headers);
  headers.set('atproto-proxy', 'did:web:api.bsky.app#bsky_appview');
  return { ...init, headers };
}
