import type { Envelope } from './mailer.ts';

const QUOTES_AND_COMMENTS = /"(?:\\.|[^"\\])*"|\([^()]*\)/g;

/** Throws for what nodemailer would leave out of the envelope without a word. */
export function checkAddresses(envelope: Envelope): void {
  for (const [key, texts] of Object.entries(envelope)) {
    for (const text of [texts].flat()) {
      const items = text.replace(QUOTES_AND_COMMENTS, '').split(/[,;]/);
      // There is one sender, so a comma before its address is part of its name.
      const judged = key === 'from' ? [items.find(addressCount) ?? text] : items;
      for (const item of judged.map((one) => one.trim()).filter(Boolean)) {
        const count = addressCount(item);
        if (count === 1) continue;
        const fault =
          count === 0
            ? 'no mail address. Write it as name@host, and put a name with a comma in quotes'
            : 'several addresses. Put commas between them';
        throw new Error(`'${item}' in '${key}' is ${fault}`);
      }
    }
  }
}

/** What stands before the first angle bracket is a name, even if it has an @. */
function addressCount(item: string): number {
  return item.replace(/^[^<]*(?=<)/, '').match(/<[^<>]+>|@/g)?.length ?? 0;
}
