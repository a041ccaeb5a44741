type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

function withAttributes<Made extends Element>(made: Made, attributes: Attributes): Made {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? '' : String(value));
  return made;
}

/** An element. Strings among its children become text, never markup. A false or undefined attribute is left out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.append(...children);
  return withAttributes(made, attributes);
}

export const svgElement = (tag: keyof SVGElementTagNameMap, attributes: Attributes): SVGElement =>
  withAttributes(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes);

/** Strokes in a square of 16 units. */
const ICONS = {
  plus: 'M3 8h10M8 3v10',
  minus: 'M3 8h10',
  fit: 'M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4',
  close: 'M4 4l8 8M12 4l-8 8',
  save: 'M8 2v8M4.5 7L8 10.5 11.5 7M2.5 13.5h11',
  mesh: 'M8 2l6.5 12h-13zM4.75 8h6.5L8 14z',
  contours: 'M2 14A12 12 0 0 1 14 2M6 14a8 8 0 0 1 8-8M10 14a4 4 0 0 1 4-4',
  play: 'M4.5 2.5v11l9-5.5z',
  pause: 'M5 3v10M11 3v10',
  layers: 'M8 2l6.5 3.5L8 9 1.5 5.5zM1.5 10L8 13.5 14.5 10',
};

/** A button whose name is shown beside its icon where the page's style allows, and is always read out. */
export function iconButton(name: string, icon: keyof typeof ICONS, onClick: () => void): HTMLButtonElement {
  const drawing = svgElement('svg', { viewBox: '0 0 16 16', 'aria-hidden': 'true' });
  drawing.append(svgElement('path', { d: ICONS[icon] }));
  const button = element(
    'button',
    { type: 'button', title: name, 'aria-label': name },
    drawing,
    element('span', {}, name),
  );
  button.onclick = onClick;
  return button;
}

/** The present value of one of the page's CSS variables. */
export const themeValue = (within: Element, name: string): string =>
  getComputedStyle(within).getPropertyValue(name).trim();

/** Calls back when the page goes from light to dark or back, until `signal` aborts. */
export function onThemeChange(listener: () => void, signal: AbortSignal): void {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', listener, { signal });
}

export function onResize(target: Element, listener: () => void, signal: AbortSignal): void {
  const observer = new ResizeObserver(listener);
  observer.observe(target);
  signal.addEventListener('abort', () => observer.disconnect());
}
