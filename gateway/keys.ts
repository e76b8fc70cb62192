export function gatewayKeys(namespace: string) {
  const prefix = `${namespace}wristcheck:`;
  return {
    lastAttempt: (fingerprint: string): string => `${prefix}last-attempt:${fingerprint}`,
    consoleSession: (digest: string): string => `${prefix}console-session:${digest}`,
  };
}
