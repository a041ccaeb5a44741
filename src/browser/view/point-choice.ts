import type { SweepState } from '../../case/viewing/summary.js';
import { element } from '../viewer/dom.js';
import { Card, fileLinks } from './card.js';

/** In a sweep's folder, the list of its points, and its own files. */
export class PointChoice {
  private readonly list = element('select', { 'aria-label': 'Point of the sweep' });
  private readonly report = element('a', { href: 'report.html' }, 'Report of the whole sweep');
  private readonly files = element('div');
  private readonly card: Card;
  private offered?: string;

  constructor(parent: HTMLElement, onChange: () => void) {
    this.card = new Card(parent, 'Sweep');
    this.card.body.append(this.list, this.report, this.files);
    this.list.onchange = onChange;
  }

  /** Gives the path of the run to show: the folder's own if it is no sweep, and nothing if no point has begun. */
  offer(sweep?: SweepState): string | undefined {
    this.card.showIf(sweep ? [sweep] : []);
    if (!sweep) return '';
    const { points, files } = sweep;
    if (JSON.stringify(sweep) !== this.offered) {
      this.offered = JSON.stringify(sweep);
      const chosen = this.list.value;
      this.list.replaceChildren(...points.map(({ label, path }) => new Option(label, path, false, path === chosen)));
      this.list.hidden = points.length === 0;
      this.report.hidden = !files.includes('report.html');
      this.files.replaceChildren(
        fileLinks(
          '',
          files.filter((name) => name !== 'report.html'),
        ),
      );
    }
    return this.list.value || undefined;
  }
}
