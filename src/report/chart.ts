import { escapeMarkup } from '../formats/text.js';
import { Segments } from './path.js';
import { Extent, formatNumber, roundSteps } from './scale.js';

export interface Series {
  readonly name: string;
  /** Four numbers per straight piece: x and y at its start, then at its end. */
  readonly segments: readonly number[];
  /** The x and y of points on them to mark. */
  readonly dots?: readonly number[];
}

export interface Chart {
  readonly xLabel: string;
  readonly yLabel: string;
  /** Negative values go up. */
  readonly inverted?: boolean;
  /** The y axis includes zero. */
  readonly fromZero?: boolean;
  /** Only whole numbers are marked on the x axis. */
  readonly countsAlongX?: boolean;
  readonly series: readonly Series[];
}

/** They stand out from both a light and a dark page. */
const COLOURS = ['#2f7bd0', '#d9622b', '#1b9a7f', '#a960b9', '#b58900', '#d0476a', '#4aa3d8', '#7b8798'];
const SIZE = 2000;
const MOST_SEGMENTS = 20_000;

type ToChart = (value: number) => number;

/** Lines finer than the picture are snapped to ever coarser points until they fit their share of the file. */
function linePath({ segments: s }: Series, toX: ToChart, toY: ToChart, budget: number): string {
  for (let grain = 1; ; grain *= 2) {
    const snap = (value: number): number => Math.round(value / grain) * grain;
    const line = new Segments();
    const pointAt = (k: number): number => line.point(snap(toX(s[k])), snap(toY(s[k + 1])));
    for (let k = 0; k < s.length && line.count <= budget; k += 4) {
      line.linkOnce(pointAt(k), pointAt(k + 2));
    }
    // A lone point is drawn by the round cap of a line of no length.
    if (line.count === 0) return `M${Math.round(toX(s[0]))} ${Math.round(toY(s[1]))}h0`;
    if (line.count <= budget) return line.takePath();
  }
}

function finiteSegments({ name, segments, dots }: Series): Series {
  if (segments.every(Number.isFinite)) return { name, dots, segments };
  const isFinite4 = (k: number): boolean =>
    Number.isFinite(segments[k] + segments[k + 1] + segments[k + 2] + segments[k + 3]);
  return { name, dots, segments: segments.filter((_, k) => isFinite4(k - (k % 4))) };
}

function legend(series: readonly Series[]): string {
  const shown = series.slice(0, COLOURS.length);
  const keys = shown.map(({ name }, k) => `<span><i style="color:${COLOURS[k]}"></i>${escapeMarkup(name)}</span>`);
  const more = series.length > shown.length ? `<span>and ${series.length - shown.length} more</span>` : '';
  return series.some(({ name }) => name) ? `<div class="legend">${keys.join('')}${more}</div>` : '';
}

/** A line chart. Only the lines stretch with the page, so that the labels stay readable on a phone. */
export function renderChart(chart: Chart): string {
  const series = chart.series.map(finiteSegments).filter(({ segments }) => segments.length > 0);
  if (series.length === 0) return '<p class="empty">No finite values to show.</p>';
  const extents = [new Extent(), new Extent()];
  for (const { segments } of series) for (let k = 0; k < segments.length; k++) extents[k % 2].add(segments[k]);
  if (chart.fromZero) extents[1].add(0);
  if (chart.countsAlongX) extents[0].add(extents[0].low + 1);
  const xSteps = roundSteps(extents[0], 6);
  const ySteps = roundSteps(extents[1], 7);
  const scale =
    (low: number, high: number): ToChart =>
    (value) =>
      SIZE * Math.min(Math.max((value - low) / (high - low), 0), 1);
  const margin = extents[0].size / 50;
  const [left, right] =
    margin > 1e-6 * Math.abs(extents[0].middle)
      ? [extents[0].low - margin, extents[0].high + margin]
      : [xSteps[0], xSteps[xSteps.length - 1]];
  const [bottom, top] = [ySteps[0], ySteps[ySteps.length - 1]];
  const toX = scale(left, right);
  const toY = chart.inverted ? scale(bottom, top) : scale(top, bottom);

  const percent = (position: number): string => `${((100 * position) / SIZE).toFixed(2)}%`;
  const xMarks = xSteps
    .filter((x) => x >= left && x <= right && (!chart.countsAlongX || Number.isInteger(x)))
    .map((x) => {
      const at = percent(toX(x));
      return `<line x1="${at}" x2="${at}" y2="100%"/><text x="${at}" y="100%" dy="18" text-anchor="middle">${formatNumber(x)}</text>`;
    });
  const yMarks = ySteps.map((y) => {
    const at = percent(toY(y));
    return `<line${y === 0 ? ' class="zero"' : ''} y1="${at}" y2="${at}" x2="100%"/><text x="-7" y="${at}" dy="4" text-anchor="end">${formatNumber(y)}</text>`;
  });
  const budget = MOST_SEGMENTS / series.length;
  const lines = series.map(
    (line, k) => `<path stroke="${COLOURS[k % COLOURS.length]}" d="${linePath(line, toX, toY, budget)}"/>`,
  );
  for (const [k, { dots = [] }] of series.entries()) {
    const marks = dots.map((value, j) => (j % 2 === 0 ? `M${Math.round(toX(value))}` : ` ${Math.round(toY(value))}h0`));
    if (marks.length > 0)
      lines.push(`<path stroke="${COLOURS[k % COLOURS.length]}" style="stroke-width:7" d="${marks.join('')}"/>`);
  }
  const [xLabel, yLabel] = [chart.xLabel, chart.yLabel].map(escapeMarkup);
  const gutter = 14 + 7 * Math.max(3, ...ySteps.map((y) => formatNumber(y).length));
  return `<div class="axis">${yLabel}</div><div class="chart" style="margin-left:${gutter}px">
<svg role="img" aria-label="${yLabel} against ${xLabel}">${xMarks.join('')}${yMarks.join('')}
<svg viewBox="0 0 ${SIZE} ${SIZE}" preserveAspectRatio="none">${lines.join('')}</svg></svg>
<div class="axis">${xLabel}</div></div>${legend(series)}`;
}
