/**
 * An address for a script that the bundle holds as text. Bundlers lose or rewrite a worker that is a file of its own,
 * and a page cannot start one from another origin. A worker from a Blob also inherits the page's isolation.
 */
export const scriptUrl = (text: string): string => URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
