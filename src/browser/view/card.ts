import { element } from '../viewer/dom.js';

/** A titled card, which is hidden while it has nothing to show. */
export class Card {
  private readonly heading = element('h2');
  readonly body = element('div', { class: 'part' });
  private readonly section = element('section', { class: 'card', hidden: true }, this.heading, this.body);

  constructor(parent: HTMLElement, title: string) {
    this.title = title;
    parent.append(this.section);
  }

  set title(text: string) {
    this.heading.textContent = text;
  }

  showIf(items: readonly unknown[], ...content: readonly Node[]): void {
    this.section.hidden = items.length === 0;
    if (content.length > 0) this.body.replaceChildren(...content);
  }
}

/** Links to download the files of the folder at `path`. */
export const fileLinks = (path: string, names: readonly string[]): HTMLElement =>
  element(
    'div',
    { class: 'files' },
    ...names.map((name) => element('a', { href: path + encodeURIComponent(name), download: name }, name)),
  );
