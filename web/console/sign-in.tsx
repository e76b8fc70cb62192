import type { ReactNode } from 'react';
import { Marquee } from '../components/marquee.tsx';
import { GATEWAY_DOWN, TOO_MANY_TRIES } from './gateway.ts';
import styles from './sign-in.module.css';

const REFUSALS = new Map([
  ['key', 'That is not the API key.'],
  ['tries', TOO_MANY_TRIES],
  ['gateway', GATEWAY_DOWN],
  ['redis', 'Redis is not answering. Check that it runs, then try again: Wristcheck reconnects by itself.'],
  ['redis-full', 'Redis is full, so it cannot keep a session. Raise its maxmemory, then try again.'],
  ['failure', 'Signing in failed unexpectedly. The server’s log has the cause.'],
]);

export function SignIn({ refused = '' }: { refused?: string }): ReactNode {
  const refusal = REFUSALS.get(refused);
  return (
    <>
      <Marquee eyebrow="Operators only" title="Console" />
      <form className={styles.form} method="post" action="/console/sign-in">
        <label className={styles.label} htmlFor="key">
          API key
        </label>
        <input
          className={styles.key}
          id="key"
          name="key"
          type="password"
          autoComplete="current-password"
          aria-describedby="key-hint"
          aria-invalid={refused === 'key'}
          required
        />
        {refusal && (
          <p className={styles.refusal} role="alert">
            {refusal}
          </p>
        )}
        <button className={styles.submit} type="submit">
          Sign in
        </button>
        <p id="key-hint" className={styles.hint}>
          The key is in <code>lettabot-api.json</code> in the data folder, unless you set{' '}
          <code>LETTABOT_API_KEY</code>.
        </p>
      </form>
    </>
  );
}
