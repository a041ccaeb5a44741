import { BANDS, colourAt, RAMP } from '../../report/colours.js';
import { Extent, formatNumber, roundSteps } from '../../report/scale.js';
import { element } from './dom.js';
import type { Look } from './picture.js';
import type { Quantity, Shading } from './quantities.js';

type Ends = [low?: number, high?: number];

/** The letters that fit under the bar on a small phone. */
const ROOM = 26;

function levelsToMark(range: Extent, isLogarithmic: boolean, textOf: (level: number) => string): number[] {
  const { low, high, size } = range;
  const choices = [8, 6, 4, 3, 2].map((count) =>
    roundSteps(range, count)
      .filter((level) => level > low + 0.08 * size && level < high - 0.08 * size)
      .filter((level) => !isLogarithmic || size < 2 || Number.isInteger(level)),
  );
  return choices.find((levels) => levels.every((level) => (textOf(level).length + 1) * levels.length <= ROOM)) ?? [];
}

/** The colour bar. Its ends can be typed over, and are then kept for that quantity. */
export class Legend {
  private readonly title = element('b');
  private readonly remark = element('span');
  private readonly bar = element('div', { class: 'bar', 'aria-hidden': 'true' });
  private readonly inputs = ['Low', 'High'].map((end) =>
    element('input', {
      type: 'number',
      step: 'any',
      'aria-label': `${end} end of the colours`,
      title: 'Type a value, or clear it for the default',
    }),
  );
  readonly panel = element(
    'div',
    { class: 'viewer-panel viewer-legend', role: 'group', 'aria-label': 'Legend' },
    element('p', {}, this.title, this.remark),
    this.inputs[0],
    this.bar,
    this.inputs[1],
  );
  look: Pick<Look, 'paint' | 'contours'> = {};
  private readonly typed = new Map<string, Ends>();
  /** In an animation, the range of each quantity over the frames so far, so that a colour keeps its meaning. */
  private spanned?: Map<string, Extent>;
  private shown?: [Quantity, Shading];

  constructor(onChange: () => void) {
    const stops = RAMP.map((_, k) => colourAt(k / (RAMP.length - 1)));
    this.bar.style.background = `linear-gradient(to right, ${stops})`;
    this.inputs.forEach((input, end) => {
      input.onchange = () => {
        if (!this.shown) return;
        const [{ key, logarithmic }] = this.shown;
        const ends = this.typed.get(key) ?? [];
        const value = logarithmic ? Math.log10(input.valueAsNumber) : input.valueAsNumber;
        ends[end] = Number.isFinite(value) ? value : undefined;
        this.typed.set(key, ends);
        input.value = '';
        this.show(...this.shown, input);
        onChange();
      };
    });
  }

  /** An end that is being typed is left alone, unless it has just been `entered`. */
  show(quantity: Quantity, shading: Shading, entered?: HTMLInputElement): void {
    this.shown = [quantity, shading];
    const { key, label, unit, logarithmic } = quantity;
    const { whole, location, values } = shading;
    const usual = this.spanned?.get(key) ?? new Extent();
    for (const end of [shading.usual.low, shading.usual.high]) usual.add(end);
    this.spanned?.set(key, usual);
    const range = this.rangeOf(key, usual);
    const { low, high, size } = range;
    const levels = roundSteps(range, BANDS);
    const step = levels[1] - levels[0];
    this.look = {
      paint: { location, values, low, high },
      contours: { first: levels[0], step, marked: key === 'mach' ? 1 : undefined },
    };

    const actual = (level: number): number => (logarithmic ? 10 ** level : Math.abs(level) < 1e-4 * step ? 0 : level);
    // A narrow range far from zero needs more digits.
    const digits = logarithmic ? 2 : Math.min(3 + Math.round(Math.log10(Math.max(-low, high) / size)), 12);
    this.title.textContent = unit ? `${label}, ${unit}` : label;
    const extremes = [whole.low, whole.high].map((end) => formatNumber(actual(end), digits));
    this.remark.textContent = whole.low <= whole.high ? `min ${extremes[0]} · max ${extremes[1]}` : 'no finite values';
    this.inputs.forEach((input, end) => {
      if (input !== entered && input === document.activeElement) return;
      input.value = formatNumber(actual([low, high][end]), logarithmic ? 2 : 9).replaceAll('−', '-');
      input.style.width = `${Math.max(input.value.length, 3) + 2}ch`;
      input.classList.toggle('typed', this.typed.get(key)?.[end] !== undefined);
    });
    const textOf = (level: number): string => formatNumber(actual(level), logarithmic ? 2 : 9);
    const marks = levelsToMark(range, logarithmic, textOf).map((level) => {
      const mark = element('span', {}, textOf(level));
      mark.style.left = `${(100 * (level - low)) / size}%`;
      return mark;
    });
    this.bar.replaceChildren(...marks);
  }

  /** Whether the frames to come are those of one animation. */
  animate(isOn: boolean): void {
    this.spanned = isOn ? (this.spanned ?? new Map()) : undefined;
  }

  clear(): void {
    this.spanned = undefined;
    this.shown = undefined;
    this.typed.clear();
    this.look = {};
  }

  /** Typed ends that would leave no range are forgotten. */
  private rangeOf(key: string, usual: Extent): Extent {
    const levels = roundSteps(usual, BANDS);
    const [low = levels[0], high = levels[levels.length - 1]] = this.typed.get(key) ?? [];
    if (!(low < high) && this.typed.delete(key)) return this.rangeOf(key, usual);
    return Object.assign(new Extent(), { low, high });
  }
}
