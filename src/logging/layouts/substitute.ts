import type { Substitute } from './event-parts.ts';
import { fieldAt, fieldText } from './fields.ts';

/** The lookups of a layout that is made outside a configuration. */
export const defaultSubstitute: Substitute = (text, event) =>
  text.replace(/\$\{ctx:([^}]*?)(?::-([^}]*))?\}/g, (all, name: string, fallback?: string) => {
    const value = fieldAt(event.fields, name);
    return value === undefined ? (fallback ?? all) : fieldText(value);
  });
