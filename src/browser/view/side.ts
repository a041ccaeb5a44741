import type { ViewState } from '../../case/viewing/summary.js';
import { element } from '../viewer/dom.js';
import { headline } from '../viewer/headline.js';
import { LiveChart } from '../viewer/live-chart.js';
import { Card, fileLinks } from './card.js';

const OUTPUTS = ['cl', 'cd'] as const;

/** The numbers and charts beside the picture. */
export class Side {
  readonly whole = element('div', { class: 'part' });
  private readonly message = element('p', { hidden: true });
  private readonly cards: Record<'headline' | 'notices' | 'cycles' | 'history' | 'facts' | 'files', Card>;
  private readonly residual: LiveChart;
  private readonly byCycle: readonly LiveChart[];
  private readonly byIteration: readonly LiveChart[];
  private readonly byTime: readonly LiveChart[];

  constructor(parent: HTMLElement) {
    parent.append(this.whole);
    this.whole.append(this.message);
    const cardOf = (title: string): Card => new Card(this.whole, title);
    this.cards = {
      headline: cardOf(''),
      notices: cardOf('Notices'),
      cycles: cardOf('Adaptation'),
      history: cardOf('Convergence'),
      facts: cardOf('Run'),
      files: cardOf('Files'),
    };
    const { cycles, history } = this.cards;
    const titles = OUTPUTS.map((output) => output.toUpperCase());
    this.byCycle = titles.map((title) => new LiveChart(cycles.body, { title, xLabel: 'nodes', cycles: true }));
    this.residual = new LiveChart(history.body, { title: 'Residual, log₁₀', xLabel: 'iteration' });
    this.byIteration = titles.map((title) => new LiveChart(history.body, { title, xLabel: 'iteration' }));
    this.byTime = titles.map((title) => new LiveChart(history.body, { title, xLabel: 'seconds', continuous: true }));
  }

  show(state: ViewState, path: string): void {
    const { standing, notices, cycles, facts, files } = state;
    const history = state.history.filter(({ time }) => time === undefined);
    // The forces of a sudden start would flatten the rest.
    const start = 0.02 * (state.history.at(-1)?.time ?? 0);
    const inTime = state.history.filter(({ time = -1, cl }) => time >= start && cl !== undefined);
    const { message, cards } = this;
    message.hidden = !state.message;
    message.textContent = state.message ?? '';
    message.className = `note ${standing === 'diverged' ? 'bad' : standing === 'running' ? '' : 'warn'}`;
    cards.headline.title = state.headline.title;
    cards.headline.showIf(state.headline.lines, headline(state.headline.lines, standing));
    cards.notices.showIf(notices, ...notices.map((notice) => element('p', { class: 'note' }, notice)));
    const rows = facts.map(({ label, value }) =>
      element('div', {}, element('dt', {}, label), element('dd', {}, value)),
    );
    cards.facts.showIf(facts, element('dl', { class: 'facts' }, ...rows));
    cards.files.showIf(files, fileLinks(path, files));

    cards.cycles.showIf(cycles);
    cards.history.title = inTime.length > 0 ? 'Forces in time' : 'Convergence';
    cards.history.showIf([...history, ...inTime]);
    this.residual.set(
      history.map(({ iteration, residualDrop }) => ({ x: iteration, y: -(residualDrop ?? Number.NaN) })),
    );
    OUTPUTS.forEach((output, k) => {
      this.byCycle[k].set(
        cycles.map(({ nodes, forces, errorEstimate }) => ({
          x: nodes,
          y: forces[output],
          bar: errorEstimate?.[output],
        })),
      );
      this.byTime[k].set(inTime.map(({ time = 0, [output]: y }) => ({ x: time, y: y ?? Number.NaN })));
      this.byIteration[k].set(
        history.flatMap(({ iteration, [output]: y }) => (y === undefined ? [] : { x: iteration, y })),
      );
    });
  }
}
