export interface Money {
  value: number;
  /** ISO 4217 */
  currency: string;
}

const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

/** What a price may have before or after it, besides a code. A mark that several countries share names none. */
const MARKS = new Map(
  `$=USD US$=USD C$=CAD CA$=CAD A$=AUD AU$=AUD NZ$=NZD HK$=HKD S$=SGD R$=BRL €=EUR EURO=EUR £=GBP ¥=JPY 円=JPY
  ₹=INR ₩=KRW 원=KRW ₺=TRY ₫=VND ZŁ=PLN KČ=CZK FT=HUF RP=IDR FR=CHF SFR=CHF 元=CNY KR= RS= R= =`
    .split(/\s+/)
    .map((pair) => pair.split('=') as [string, string]),
);

const LONGEST_PRICE = 40;
const WRITTEN = /^([^\d-]*)(\d(?:[\d.,'’ ]*\d)?)(?:[.,:][-–—]{1,2})?([^\d]*)$/;
const GROUPED = /^[1-9]\d{0,2}([.,'’ ])(?:\d{2,3}\1)*\d{3}$/;

/** A price as a shop writes it. Null if it is zero, has no currency, or could be read in two ways. */
export function parseMoney(written: unknown, code: unknown): Money | null {
  if (typeof written !== 'string' && typeof written !== 'number') return null;
  const text = `${written}`.trim().normalize('NFKC');
  const [, before = '', digits, after = ''] = (text.length <= LONGEST_PRICE && WRITTEN.exec(text)) || [];
  const marks = [before, after].map(currencyOf);
  if (!digits || marks.includes(undefined)) return null;
  const currency = (typeof code === 'string' && currencyOf(code)) || marks[0] || marks[1];
  if (!currency) return null;
  const value = numberIn(digits, currency, (before + after).trim() !== '');
  return value > 0 ? { value, currency } : null;
}

/** Empty for a mark that names no one currency, and undefined for any other word. */
function currencyOf(text: string): string | undefined {
  const mark = text
    .trim()
    .replace(/(?<=\p{L})\.$/u, '')
    .toUpperCase();
  return CURRENCIES.has(mark) ? mark : MARKS.get(mark);
}

function numberIn(digits: string, currency: string, isForReaders: boolean): number {
  const decimals = formatOf(currency).resolvedOptions().maximumFractionDigits;
  const at = Math.max(digits.lastIndexOf('.'), digits.lastIndexOf(','));
  const [whole, fraction] = at < 0 ? [digits, ''] : [digits.slice(0, at), digits.slice(at + 1)];
  if (GROUPED.test(digits)) {
    // "1.299" is no watch for 1.30. But "329.175" may be a sum with tax, and a dinar has three decimals.
    const mayBeDecimal =
      /^\d+$/.test(whole) &&
      at > 0 &&
      (decimals === 3 || (digits[at] === '.' && at > 1 && decimals !== 0 && !isForReaders));
    if (!mayBeDecimal) return Number(digits.replace(/\D/g, ''));
    if (decimals !== 3 || digits[at] !== '.') return Number.NaN;
  }
  const isWhole = /^\d+$/.test(whole) || (GROUPED.test(whole) && !whole.includes(digits.charAt(at) || '.'));
  return isWhole ? Number(`${whole.replace(/\D/g, '')}.${fraction}`) : Number.NaN;
}

function formatOf(currency: string): Intl.NumberFormat {
  return new Intl.NumberFormat('en-US', {
    style: 'currency',
    currency,
    trailingZeroDisplay: 'stripIfInteger',
  });
}

/** "$1,299", "from €1,299.50". */
export function formatMoney({ value, currency, from }: Money & { from?: boolean | undefined }): string {
  return `${from ? 'from ' : ''}${formatOf(currency).format(value)}`;
}
