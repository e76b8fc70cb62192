import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths, pictureNamedIn } from '../../../../lib/collection/paths.ts';
import back from '../../../browser/back.ts?inline';
import { Head } from '../../../components/head.tsx';
import { Icon } from '../../../components/icon.tsx';
import { PostDetails } from '../../../components/post/details.tsx';
import { Pictures } from '../../../components/post/pictures.tsx';
import { Script } from '../../../components/script.tsx';
import { findPost } from '../../../lookup.ts';
import { type PageProps, readRequest } from '../../../page-request.ts';
import { galleryPath, localPath } from '../../../paths.ts';
import { authorName, captionOf, headlineOf, heroOf, picturesOf } from '../../../text/wording.ts';
import styles from './page.module.css';

export default async function PostPage(props: PageProps<'id'>): Promise<ReactNode> {
  const { id, author, query } = await readRequest(props);
  const post = (await findPost(id, author)) ?? notFound();
  // rpj/watches put the list's address in its links.
  const ref = localPath(query.get('ref'));
  return (
    <div className={styles.page}>
      <Head
        title={headlineOf(post)}
        description={captionOf(post) || `A post by ${authorName(post.author)}.`}
        path={paths.post(post.id)}
        preview={heroOf(post)}
        feed={{ handle: post.author.handle }}
      />
      <a className={styles.back} href={ref ?? galleryPath({ author })} data-back={ref ? undefined : post.id}>
        <Icon name="previous" size={14} />
        Back
      </a>
      <article className={styles.post}>
        <Pictures pictures={picturesOf(post)} pointedAt={pictureNamedIn(id)} />
        <PostDetails post={post} />
      </article>
      <Script code={back} />
    </div>
  );
}
