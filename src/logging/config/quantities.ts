const BYTES: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };

const SECOND = 1000;
const MILLISECONDS: Record<string, number> = {
  ms: 1,
  s: SECOND,
  m: 60 * SECOND,
  h: 3600 * SECOND,
  d: 86_400 * SECOND,
};

/** '10 MB', '1.5kb' or '512', in bytes. A kilobyte has 1,024. Undefined for anything else. */
export function readSize(text: string): number | undefined {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([kmgt]?)b?$/.exec(text.toLowerCase()) ?? [];
  return amount === undefined ? undefined : Math.floor(Number(amount) * (BYTES[unit] as number));
}

/** '250', '90s', '1h 30m', or ISO 8601's 'P7D' and 'PT12H', in milliseconds. */
export function readDuration(text: string): number | undefined {
  if (/^\d+$/.test(text)) return Number(text);
  if (/^p[^t]*m/i.test(text)) return undefined; // Months, which have no fixed length.
  const parts = text.toLowerCase().replace(/^p?(\d+d)?t?(?=\d|$)/, '$1');
  if (!/^(\d+(\.\d+)?\s*(ms|[smhd])\s*)+$/.test(parts)) return undefined;
  let total = 0;
  for (const [, amount, unit = ''] of parts.matchAll(/([\d.]+)\s*(ms|[smhd])/g)) {
    total += Number(amount) * (MILLISECONDS[unit] as number);
  }
  return Math.round(total);
}
