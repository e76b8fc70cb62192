import type { Metadata } from 'next';
import { cookies } from 'next/headers';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { Console } from '../../../console/console.tsx';
import { endSession, FAULT_COOKIE, fetchGateway, SESSION_COOKIE } from '../../../console/gateway.ts';
import { readJson, SIGNED_OUT_COOKIE, SignedOut } from '../../../console/responses.ts';
import { SignIn } from '../../../console/sign-in.tsx';
import { loadSnapshot, outageOf } from '../../../console/snapshot.ts';
import { viewAt } from '../../../console/views.ts';
import { site } from '../../../site.ts';

export const metadata: Metadata = { title: 'Console', robots: { index: false } };

interface Props {
  params: Promise<{ view?: string[] }>;
  searchParams: Promise<{ refused?: string }>;
}

export default async function ConsolePage({ params, searchParams }: Props): Promise<ReactNode> {
  const path = ['/console', ...((await params).view ?? [])].join('/');
  if (!viewAt(path)) notFound();
  const jar = await cookies();
  const session = jar.get(SESSION_COOKIE.name)?.value;
  const signIn = (
    <SignIn path={path} refused={(await searchParams).refused} fault={jar.get(FAULT_COOKIE.name)?.value} />
  );
  if (!session) return signIn;
  if (jar.has(SIGNED_OUT_COOKIE)) {
    // The browser signed out while it could not tell us.
    await endSession(session);
    return signIn;
  }
  const reviews = !site().classifierOff;
  try {
    const snapshot = await loadSnapshot(async (path) => readJson(await fetchGateway(path, session)));
    return <Console first={{ snapshot, outage: null }} reviews={reviews} />;
  } catch (error) {
    if (error instanceof SignedOut) return signIn;
    return <Console first={{ snapshot: null, outage: outageOf(error) }} reviews={reviews} />;
  }
}
