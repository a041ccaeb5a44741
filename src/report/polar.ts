/** A sweep as a page: its plots, and a table of its points. */

import { escapeMarkup } from '../formats/text.js';
import { isAnswer } from '../solve/status.js';
import { renderChart, type Series } from './chart.js';
import { renderDocument, section } from './page.js';

/** A mark that is not finite is a gap: no line is drawn across it. Bars are half-widths. */
export interface Curve {
  readonly name: string;
  readonly joined: boolean;
  readonly marks: readonly { x: number; y: number; xBar?: number; yBar?: number }[];
}

interface PolarRow {
  readonly status: string;
  readonly values: readonly string[];
  readonly answers: readonly string[];
  readonly message: string;
  /** The relative path of the point's own report. */
  readonly report?: string;
}

export interface Polar {
  readonly title: string;
  readonly plots: readonly {
    title: string;
    xLabel: string;
    yLabel: string;
    counted?: boolean;
    curves: readonly Curve[];
  }[];
  /** The headings over the rows' `values` and `answers`. */
  readonly keys: readonly string[];
  readonly answers: readonly string[];
  readonly rows: readonly PolarRow[];
  readonly notices: readonly string[];
  readonly caseText: string;
}

const STYLE = `
.scroll{overflow-x:auto}
table{border-collapse:collapse;width:100%;font-size:14px;font-variant-numeric:tabular-nums;overflow-wrap:normal}
th,td{padding:5px clamp(5px,1.2vw,12px);text-align:right;white-space:nowrap;border-bottom:1px solid #e6e9ee}
th{color:#5b6675;font-size:13px;font-weight:600}
td.none{text-align:center;color:#8a5200;font-style:italic}
a{color:#1f5fa8}
@media(max-width:600px){table,th{font-size:12px}th,td{padding:4px 3px}}
`;

function seriesOf({ name, joined, marks }: Curve): Series {
  const segments = marks.flatMap(({ x, y, xBar = 0, yBar = 0 }, k) => [
    ...(joined && k > 0 ? [marks[k - 1].x, marks[k - 1].y, x, y] : []),
    ...[x - xBar, y, x + xBar, y],
    ...[x, y - yBar, x, y + yBar],
  ]);
  return { name, segments, dots: marks.flatMap(({ x, y }) => (Number.isFinite(x + y) ? [x, y] : [])) };
}

const wording = (status: string): string => status.replace('-', ' ');
const cells = (tag: string, texts: readonly string[]): string =>
  texts.map((text) => `<${tag}>${escapeMarkup(text)}</${tag}>`).join('');

function tableOf({ keys, answers, rows }: Polar): string {
  const lines = rows.map(({ status, values, answers: own, report }, k) => {
    const number = report ? `<a href="${escapeMarkup(encodeURI(report))}">${k + 1}</a>` : k + 1;
    const none = `<td class="none" colspan="${Math.max(1, answers.length)}">${wording(status)}</td>`;
    return `<tr><td>${number}</td>${cells('td', values)}${isAnswer(status) ? cells('td', own) : none}</tr>`;
  });
  const headings = cells('th', [
    '#',
    ...keys.map((key) => key.replace(/^flow\./, '')),
    ...(answers.length > 0 ? answers : ['status']),
  ]);
  return `<div class="scroll"><table><thead><tr>${headings}</tr></thead><tbody>\n${lines.join('\n')}</tbody></table></div>`;
}

function listSection(title: string, items: readonly string[]): string {
  return items.length > 0 ? section(title, `<ul>${cells('li', items)}</ul>`) : '';
}

export function renderPolar(polar: Polar): string {
  const { title, plots, keys, rows, notices, caseText } = polar;
  const countOf = (status: string): number => rows.filter((row) => row.status === status).length;
  const others = [...new Set(rows.map(({ status }) => status))].filter((status) => !isAnswer(status));
  const rest = others.map((status) => `${countOf(status)} ${wording(status)}`).join(', ');
  const charts = plots.map(({ title: own, xLabel, yLabel, counted, curves }) =>
    section(own, renderChart({ xLabel, yLabel, countsAlongX: counted, series: curves.map(seriesOf) })),
  );
  const reasons = rows.flatMap(({ status, values, message }, k) => {
    const where = keys.map((key, j) => `${key}=${values[j]}`).join(', ');
    return message ? `Point ${k + 1} (${where}), ${wording(status)}: ${message}` : [];
  });
  const parts = [
    `<header><p>shockmesh</p><h1>${escapeMarkup(title)}</h1></header>`,
    `<p class="status"><strong>${countOf('converged') + countOf('finished')} of ${rows.length} points ${countOf('finished') > 0 ? 'finished' : 'converged'}.</strong> ${rest && `The plots leave out the rest: ${rest}.`}</p>`,
    charts.length > 0 && `<div class="row wide">${charts.join('\n')}</div>`,
    section('Points', tableOf(polar)),
    listSection('Points without an answer', reasons),
    listSection('Notices', notices),
    section('Case, before its keys are varied', `<pre>${escapeMarkup(caseText)}</pre>`),
  ];
  return renderDocument(title, rest ? 'not-converged' : 'converged', parts, STYLE);
}
