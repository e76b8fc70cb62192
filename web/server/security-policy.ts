export const NONCE_HEADER = 'x-nonce';

export function contentSecurityPolicy(scripts: string, styles = ''): string {
  // The development server evaluates code for stack traces and injects its styles.
  const developing = process.env.NODE_ENV === 'development';
  return [
    "default-src 'self'",
    `script-src ${scripts}${developing ? " 'unsafe-eval'" : ''}`,
    `style-src 'self' ${developing ? "'unsafe-inline'" : styles}`.trim(),
    // Aspect ratios and the lengths of chart bars are style attributes.
    "style-src-attr 'unsafe-inline'",
    // The AppView names the picture host, and a self-hosted one can be anywhere.
    'img-src * data:',
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
}
