'use client';

export { default } from './unavailable/page.tsx';
