/** Replaces the wide letters, digits and brackets of East Asian keyboards with those of ASCII. */
export function narrowed(text: string): string {
  return text.replace(/[\uFF01-\uFF5E]/g, (character) => character.normalize('NFKC'));
}
