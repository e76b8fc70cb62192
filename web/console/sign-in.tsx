import type { ReactNode } from 'react';
import { PageHeader } from '../components/page-header.tsx';
import shared from '../styles/shared.module.css';
import { ForgetOperator } from './console.tsx';
import { TOO_MANY_TRIES } from './gateway.ts';
import styles from './sign-in.module.css';
import { PlainText } from './text.tsx';

const REFUSALS = new Map([
  ['key', 'That is not the API key.'],
  ['tries', TOO_MANY_TRIES],
]);

interface Props {
  /** Where to go once signed in. */
  path: string;
  refused?: string;
  /** The server's own words for what kept it from signing anyone in. */
  fault?: string;
}

export function SignIn({ path, refused = '', fault }: Props): ReactNode {
  const refusal = refused === 'fault' ? fault : REFUSALS.get(refused);
  return (
    <>
      <PageHeader eyebrow="Operators only" title="Console" />
      <ForgetOperator />
      <form className={styles.form} method="post" action="/console/sign-in">
        <input type="hidden" name="next" value={path} />
        <label className={`${shared.label} ${shared.ruled}`} htmlFor="key">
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
            <PlainText>{refusal}</PlainText>
          </p>
        )}
        <button className={shared.button} type="submit">
          Sign in
        </button>
        <p id="key-hint" className={styles.hint}>
          Use the key that an owner gave you. The first key is in <code>lettabot-api.json</code> in the data
          folder, unless you set <code>LETTABOT_API_KEY</code>.
        </p>
      </form>
    </>
  );
}
