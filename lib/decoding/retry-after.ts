// The three forms of an HTTP date all begin with a weekday and hold a time (RFC 9110, 5.6.7).
// `Date.parse` alone would also read "1.5" or "-1" as some day in 2001.
const httpDate = /^[a-z]{3,9},? [\w -]{5,12} \d\d:\d\d:\d\d (GMT|UTC|[+-]?\d{4})$/i;

function parseDate(text: string | null | undefined): number {
  if (!text || !httpDate.test(text)) return NaN;
  // The asctime form ends in the year and names no zone, but is in GMT like the others.
  return Date.parse(/ \d{4}$/.test(text) ? `${text} GMT` : text);
}

/**
 * The wait in ms that a `Retry-After` header asks for, or `undefined` if it is unreadable.
 * A date counts from the response's own `Date`, so that a wrong clock here does no harm.
 */
export function parseRetryAfter(value: string | null, date?: string | null): number | undefined {
  if (value && /^\d+(\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000);
  const wait = parseDate(value) - (parseDate(date) || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}
