import type { ReactNode } from 'react';
import { Section } from '../../components/section.tsx';
import { collection, site } from '../../site.ts';
import { profileUrl } from '../../text/rich-text.ts';

/** What an author can tell the bot. Nothing when no account reads mentions, or Redis is away. */
export async function TellTheBot(): Promise<ReactNode> {
  const bot = await collection()
    .bot()
    .catch(() => null);
  if (!bot) return null;
  const { handle, corrections } = bot;
  return (
    <Section id="bot" title="Telling the bot">
      <p>
        Mention <a href={profileUrl(handle)}>@{handle}</a> on Bluesky. Under a post of your own, “remove my
        post” takes it out of this gallery. “Opt out” takes out all of yours, and “opt in” brings them back.
      </p>
      {corrections !== 'off' && !site().classifierOff && (
        <p>
          You can correct your own posts and watches too: “this isn’t a Rolex, it’s a Steinhart Ocean One”,
          “mark this as event”, “I sold the PRX”, or “set notes of the PRX to a gift from Dad”.{' '}
          {corrections === 'apply'
            ? 'The change shows at once, unless a moderator has decided otherwise, and “undo” takes it back.'
            : 'The change shows once a moderator has accepted it.'}
        </p>
      )}
      <p>Any other request, or a report such as “this is spam”, goes to the moderators’ inbox.</p>
    </Section>
  );
}
