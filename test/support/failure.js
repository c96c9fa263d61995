import { stripVTControlCharacters } from 'node:util';

/** The message of what `assertion` throws, without colour. Fails if it throws nothing. */
export function failureOf(assertion) {
  try {
    assertion();
  } catch (error) {
    return stripVTControlCharacters(error.message);
  }
  throw new Error('The assertion passed, and should have failed.');
}
