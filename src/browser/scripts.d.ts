/** A module bundled with all that it imports, as text. `scripts/bundle-browser.ts` makes these. */
declare module 'script:*' {
  const text: string;
  export default text;
}
