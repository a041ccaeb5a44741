/** UTF-16 is known by its byte-order mark or, without one, by the zero byte beside each ASCII character. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return undefined;
}

function withoutMark(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

function decodeCharacters(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(withoutMark(bytes));
  }
}

/** Text from UTF-8, UTF-16 or, failing those, Windows-1252. Every line break becomes `\n`. */
export function decodeText(bytes: Uint8Array): string {
  return decodeCharacters(bytes).replace(/\r\n?/g, '\n');
}

/** The same text with one byte per ASCII character and no byte-order mark. Only UTF-16 is copied. */
export function narrowText(bytes: Uint8Array): Uint8Array {
  const wide = utf16Encoding(bytes);
  if (!wide) return withoutMark(bytes);
  // In pieces, because a large mesh is longer than the longest string.
  const decoder = new TextDecoder(wide);
  const narrow = new Uint8Array(Math.ceil(1.5 * bytes.length) + 3);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 1 << 20) {
    const piece = decoder.decode(bytes.subarray(at, at + (1 << 20)), { stream: true });
    length += new TextEncoder().encodeInto(piece, narrow.subarray(length)).written;
  }
  return narrow.subarray(0, length);
}

/** A piece of a file as a message quotes it: short, and free of control characters. */
export function excerpt(text: string): string {
  const shown = text
    .slice(0, 40)
    .replace(/\s/g, ' ')
    .replace(/\p{Cc}/gu, '?');
  return `"${shown}${text.length > 40 ? '...' : ''}"`;
}

/** Text that is safe within one line of a file. */
export function singleLine(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Escapes text for XML or HTML content and quoted attributes. Characters that XML forbids become spaces. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`).replace(/[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, ' ');
}

/** As many whole characters as fit in `length` bytes of UTF-8. */
export function clipBytes(text: string, length: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(length)).read);
}
