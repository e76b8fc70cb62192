import { createContext, use } from 'react';

/** Who is signed in. */
export interface Caller {
  name: string;
  role: string;
  permissions: string[];
}

/** Empty until the gateway has answered. */
export const CallerContext = createContext<Caller | undefined>(undefined);

/** Only decides what is offered. The gateway checks each request. */
export function useMay(permission: 'private' | 'administer'): boolean {
  return use(CallerContext)?.permissions.includes(permission) ?? false;
}
