import type { ReactNode } from 'react';
import { Fragment } from 'react';
import { Head } from '../../components/head.tsx';
import { PageHeader } from '../../components/page-header.tsx';
import { Section } from '../../components/section.tsx';
import { masthead } from '../../masthead.ts';
import { site } from '../../site.ts';
import { profileUrl, tagUrl } from '../../text/rich-text.ts';
import { TellTheBot } from './bot.tsx';

export default function AboutPage(): ReactNode {
  const { handles, sourceUrl } = site();
  const [owner] = handles;
  return (
    <>
      <Head title="About" path="/about" />
      <PageHeader eyebrow="This gallery" title="About" />
      <Section id="source" title="Source">
        <p>
          Every picture here was posted in public on Bluesky with the tag{' '}
          {masthead().shown.map((tag, at) => (
            <Fragment key={tag}>
              {at > 0 && ' or '}
              <a href={tagUrl(tag)}>#{tag}</a>
            </Fragment>
          ))}
          , and belongs to its author. Pictures are shown from Bluesky’s servers; this site keeps no copy of
          them.
        </p>
        <p>
          The gallery runs on {sourceUrl ? <a href={sourceUrl}>Wristcheck</a> : 'Wristcheck'}, which is free
          software under the MIT licence.
        </p>
      </Section>
      <TellTheBot />
      <Section id="take-down" title="Taking a post down">
        <p>
          Delete the post on Bluesky, and it leaves this gallery and its feeds by itself. To keep it on
          Bluesky but not here, ask {owner ? <a href={profileUrl(owner)}>@{owner}</a> : 'the gallery’s owner'}{' '}
          to remove it.
        </p>
        <p>
          A post with the tag #noindex is never collected. Nor is any post of an account that has asked
          Bluesky not to show it to logged-out readers.
        </p>
      </Section>
      {site().ebay && (
        <Section id="privacy" title="Privacy">
          <p>
            This site asks eBay for listings by a watch’s name, and keeps them for some hours. It tells eBay
            nothing about you, keeps nothing about sellers, and loads nothing from eBay into your browser. To
            limit those searches, it counts them by network address for an hour. Once you follow a link to
            eBay, its own privacy notice applies.
          </p>
        </Section>
      )}
    </>
  );
}
