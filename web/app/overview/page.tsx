import type { Metadata } from 'next';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import type { Author } from '../../../lib/collection/post.ts';
import { Overview } from '../../components/overview/overview.tsx';
import { overviewPath } from '../../http/paths.ts';
import { findAuthor } from '../../lookup.ts';
import { describePage } from '../../metadata.ts';
import { authorName } from '../../text/wording.ts';

/** `/{handle}/overview` is this page too. */
interface Props {
  params: Promise<{ handle?: string }>;
}

async function authorOf({ params }: Props): Promise<Author | undefined> {
  const { handle } = await params;
  return handle ? ((await findAuthor(handle)) ?? notFound()) : undefined;
}

export async function generateMetadata(props: Props): Promise<Metadata> {
  const author = await authorOf(props);
  return describePage({
    title: author ? `${authorName(author)} · Overview` : 'Overview',
    description: `${author ? `@${author.handle}’s` : 'The'} collection in figures and charts.`,
    path: overviewPath(author),
    feed: { handle: author?.handle },
  });
}

export default async function OverviewPage(props: Props): Promise<ReactNode> {
  return <Overview author={await authorOf(props)} />;
}
