const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
};

/** Safe as the text of an XML or HTML element, or of a quoted attribute. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (char) => ENTITIES[char] as string);
}

export function escapeLineBreaks(text: string): string {
  return text.replaceAll('\r', '\\r').replaceAll('\n', '\\n');
}

/** Safe between the quotes of a JSON string. */
export function escapeJson(text: string): string {
  return text.replace(/["\\\p{Cc}]/gu, (char) => {
    const short = JSON.stringify(char).slice(1, -1);
    const code = char.charCodeAt(0).toString(16).toUpperCase();
    return short.length === 2 ? short : `\\u${code.padStart(4, '0')}`;
  });
}
