type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** An element. Strings among its children become text, never markup. A false or undefined attribute is left out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? '' : String(value));
  made.append(...children);
  return made;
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
