import type { Metadata } from 'next';
import { headers } from 'next/headers';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths, pictureNamedIn } from '../../../../lib/collection/paths.ts';
import type { Post } from '../../../../lib/collection/post.ts';
import { PostView } from '../../../components/post/post.tsx';
import { backLink } from '../../../http/back-link.ts';
import { type PageProps, queryOf } from '../../../http/query.ts';
import { findAuthor, findPost } from '../../../lookup.ts';
import { describePage } from '../../../metadata.ts';
import { authorName, captionOf, headlineOf } from '../../../text/wording.ts';

/** `/{handle}/post/{id}` is this page too. */
type Props = PageProps<'id'> | PageProps<'id' | 'handle'>;

async function postOf({ params }: Props): Promise<Post> {
  const { id, handle }: { id: string; handle?: string } = await params;
  const author = handle ? ((await findAuthor(handle)) ?? notFound()) : undefined;
  return (await findPost(id, author)) ?? notFound();
}

export async function generateMetadata(props: Props): Promise<Metadata> {
  const post = await postOf(props);
  return describePage({
    title: headlineOf(post),
    description: captionOf(post) || `A post by ${authorName(post.author)}.`,
    path: paths.post(post.id),
    cover: post,
    feed: { handle: post.author.handle },
  });
}

export default async function PostPage(props: Props): Promise<ReactNode> {
  const [post, params, query] = await Promise.all([postOf(props), props.params, queryOf(props)]);
  const gallery = 'handle' in params ? paths.author(post.author.handle) : '/';
  const back = backLink(query.get('ref'), await headers(), post.id) ?? gallery;
  return <PostView post={post} back={back} pointedAt={pictureNamedIn(params.id)} />;
}
