import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths, pictureNamedIn } from '../../../../lib/collection/paths.ts';
import { watchIdOf } from '../../../../lib/collection/post.ts';
import back from '../../../browser/back.ts?inline';
import { Head } from '../../../components/head.tsx';
import { PostDetails } from '../../../components/post/details.tsx';
import { Pictures } from '../../../components/post/pictures.tsx';
import { Script } from '../../../components/script.tsx';
import { Section } from '../../../components/section.tsx';
import { TwoColumns } from '../../../components/two-columns.tsx';
import { PriceCard } from '../../../components/watch/price-card.tsx';
import { Shelf } from '../../../components/watch/shelf.tsx';
import { findPost } from '../../../lookup.ts';
import { type PageProps, readRequest } from '../../../page-request.ts';
import { galleryPath, localPath } from '../../../paths.ts';
import { collection, site } from '../../../site.ts';
import { authorName, captionOf, headlineOf, heroOf, picturesOf } from '../../../text/wording.ts';

export default async function PostPage(props: PageProps<'id'>): Promise<ReactNode> {
  const { id, author, query } = await readRequest(props);
  const post = (await findPost(id, author)) ?? notFound();
  const watches = site().classifierOff ? [] : await collection().watchesById(post.watchIds);
  // rpj/watches put the list's address in its links.
  const ref = localPath(query.get('ref'));
  return (
    <>
      <Head
        title={headlineOf(post)}
        description={captionOf(post) || `A post by ${authorName(post.author)}.`}
        path={paths.post(post.id)}
        preview={heroOf(post)}
        feed={{ handle: post.author.handle }}
      />
      <TwoColumns
        back={{ label: 'Back', href: ref ?? galleryPath({ author }), fromCard: ref ? undefined : post.id }}
      >
        <Pictures pictures={picturesOf(post)} pointedAt={pictureNamedIn(id)} />
        <PostDetails post={post} watches={watches} />
      </TwoColumns>
      {watches[0] && watchIdOf(post) && <PriceCard watch={watches[0]} />}
      {post.meta?.kind === 'family' && watches.length > 0 && (
        <Section id="members" title="In this picture" wide>
          <Shelf watches={watches} withOwners={watches.some(({ owner }) => owner.did !== post.author.did)} />
        </Section>
      )}
      <Script code={back} />
    </>
  );
}
