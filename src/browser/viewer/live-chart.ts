import uPlot from 'uplot';
import { Extent, formatNumber, roundSteps } from '../../report/scale.js';
import { element, onResize, onThemeChange, themeValue } from './dom.js';

export interface ChartPoint {
  readonly x: number;
  readonly y: number;
  /** The half-width of an error bar. */
  readonly bar?: number;
}

export interface ChartSettings {
  readonly title: string;
  /** What x counts, as in "iteration" or "nodes". */
  readonly xLabel: string;
  /** Marks each point and spaces x by its logarithm, as suits the meshes of an adaptive run. */
  readonly cycles?: boolean;
  /** Whether x is a measure, and not a count. */
  readonly continuous?: boolean;
}

const HEIGHT = 132;
const FONT = '11px system-ui, sans-serif';
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((power) => [power, 2 * power, 5 * power]);

const briefCount = (count: number): string =>
  count >= 1e6 ? `${formatNumber(count / 1e6, 3)}M` : count >= 1e3 ? `${formatNumber(count / 1e3, 3)}k` : `${count}`;

/** Round counts for a logarithmic axis, three to seven of them where the range allows. */
function countSteps(low: number, high: number): number[] {
  const ratio = high / low;
  const extent = Object.assign(new Extent(), { low, high });
  const steps = ratio < 5 ? roundSteps(extent, 5) : WHOLE_STEPS.filter((_, k) => ratio < 150 || k % 3 === 0);
  return steps.filter((step) => step >= low && step <= high);
}

/** One line that grows as a run goes on. It fills the width of its parent, and is hidden while it has no points. */
export class LiveChart {
  private readonly figure: HTMLElement;
  private readonly reading = element('span');
  private readonly plot: uPlot;
  private readonly life = new AbortController();
  private points: readonly ChartPoint[] = [];

  constructor(
    parent: HTMLElement,
    private readonly settings: ChartSettings,
  ) {
    const { title, xLabel } = settings;
    const holder = element('div', { role: 'img', 'aria-label': `${title}, against ${xLabel}` });
    const caption = element('figcaption', {}, element('b', {}, title), this.reading);
    this.figure = element('figure', { class: 'chart', hidden: true }, caption, holder);
    parent.append(this.figure);
    this.plot = new uPlot(this.options(), [[], []], holder);
    const fit = (): void => {
      if (holder.clientWidth > 0) this.plot.setSize({ width: holder.clientWidth, height: HEIGHT });
    };
    onResize(holder, fit, this.life.signal);
    onThemeChange(() => this.plot.redraw(), this.life.signal);
  }

  /** Replaces the points. Those that are not finite leave a gap. */
  set(points: readonly ChartPoint[]): void {
    this.points = [...points].sort((a, b) => a.x - b.x);
    this.figure.hidden = points.length === 0;
    this.plot.setData([this.points.map(({ x }) => x), this.points.map(({ y }) => (Number.isFinite(y) ? y : null))]);
    this.describe();
  }

  dispose(): void {
    this.life.abort();
    this.plot.destroy();
    this.figure.remove();
  }

  private options(): uPlot.Options {
    const { cycles, continuous } = this.settings;
    const colour = (name: string) => (): string => themeValue(this.figure, name);
    const axis = { font: FONT, stroke: colour('--muted'), grid: { stroke: colour('--line'), width: 1 }, gap: 2 };
    const ticks = { show: false };
    const label = (format: (value: number) => string) => (_: uPlot, values: (number | null)[]) =>
      values.map((value) => (value === null ? '' : format(value)));
    return {
      width: 300,
      height: HEIGHT,
      padding: [8, 12, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      scales: {
        x: {
          time: false,
          distr: cycles ? 3 : 1,
          range: (_, low, high) =>
            cycles ? [low / 1.25, high * 1.25] : [low, continuous && high > low ? high : Math.max(high, low + 1)],
        },
        y: { range: () => this.steps().filter((_, k, all) => k === 0 || k === all.length - 1) as [number, number] },
      },
      axes: [
        {
          ...axis,
          ticks,
          size: 24,
          gap: 7,
          values: label(continuous ? formatNumber : briefCount),
          ...(cycles
            ? { splits: (_, __, low, high) => countSteps(low, high), filter: (_, values) => values }
            : !continuous && { incrs: WHOLE_STEPS }),
        },
        { ...axis, ticks, size: 52, gap: 6, splits: () => this.steps(), values: label(formatNumber) },
      ],
      series: [
        {},
        {
          stroke: colour('--accent'),
          width: 2,
          points: { show: () => Boolean(cycles) || this.points.length === 1, size: 6, fill: colour('--accent') },
        },
      ],
      hooks: { draw: [() => this.drawBars()], setCursor: [() => this.describe()] },
    };
  }

  private steps(): number[] {
    const extent = new Extent();
    for (const { y, bar = 0 } of this.points) for (const end of [y - bar, y + bar]) extent.add(end);
    return roundSteps(extent, 4);
  }

  private drawBars(): void {
    const { plot } = this;
    const { ctx } = plot;
    const cap = 4 * devicePixelRatio;
    ctx.save();
    ctx.beginPath();
    for (const { x, y, bar } of this.points) {
      if (!bar) continue;
      const across = plot.valToPos(x, 'x', true);
      const [low, high] = [y - bar, y + bar].map((end) => plot.valToPos(end, 'y', true));
      ctx.rect(across, low, 0, high - low);
      for (const end of [low, high]) ctx.rect(across - cap, end, 2 * cap, 0);
    }
    ctx.strokeStyle = themeValue(this.figure, '--accent');
    ctx.lineWidth = devicePixelRatio;
    ctx.stroke();
    ctx.restore();
  }

  /** The value under the cursor, or else what x counts. */
  private describe(): void {
    const { xLabel } = this.settings;
    const point = this.points[this.plot?.cursor.idx ?? -1];
    const bar = point?.bar ? ` ± ${formatNumber(point.bar, 2)}` : '';
    this.reading.textContent = point
      ? `${formatNumber(point.y, 5)}${bar} · ${xLabel} ${Number(point.x.toPrecision(7))}`
      : `against ${xLabel}`;
  }
}
