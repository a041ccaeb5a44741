import { ShockmeshError } from '../../errors.js';
import { element } from '../viewer/dom.js';

/** An element of index.html. */
export const part = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

export const note = (text: string, tone: '' | 'warn' | 'bad' = ''): HTMLElement =>
  element('p', { class: `note ${tone}` }, text);

/** Tells a screen reader what the eye would notice. */
export function announce(text: string): void {
  part('announcer').textContent = text;
}

export function showError(id: string, message: string): void {
  part(id).textContent = message;
  part(id).scrollIntoView({ block: 'nearest' });
}

export function messageOf(error: unknown): string {
  if (error instanceof ShockmeshError) return error.message;
  console.error(error);
  return `This is a fault in shockmesh, not in your input: ${error}`;
}

export function sizeInBytes(bytes: number): string {
  if (bytes < 1e3) return `${bytes} B`;
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
