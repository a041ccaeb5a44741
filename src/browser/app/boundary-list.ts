/** The guesses at a mesh's boundaries, which the user may change. */
import { formatNumber, withThousands } from '../../report/scale.js';
import { element } from '../viewer/dom.js';
import type { BoundaryGuess, BoundaryKind } from './boundary-guess.js';
import { part } from './page.js';

const KINDS: Record<BoundaryKind, string> = {
  wall: 'Wall',
  slip: 'Slip wall',
  symmetry: 'Symmetry',
  farfield: 'Far field',
  inflow: 'Inflow',
  outflow: 'Outflow',
  periodic: 'Periodic',
};

function describe({ faces, bounds, from }: BoundaryGuess): string {
  const size = Math.max(...bounds.flat().map(Math.abs));
  const spans = bounds.map((ends, axis) => {
    const [low, high] = ends.map((end) => formatNumber(Math.abs(end) < 1e-6 * size ? 0 : end, 3));
    return `${'xyz'[axis]}\u00a0${low === high ? `=\u00a0${low}` : `${low}\u00a0to\u00a0${high}`}`;
  });
  return `${withThousands(faces)} face${faces === 1 ? '' : 's'}; ${spans.join(', ')}. Guessed from its ${from}.`;
}

export class BoundaryList {
  private choices: HTMLSelectElement[] = [];

  get kinds(): BoundaryKind[] {
    return this.choices.map(({ value }) => value as BoundaryKind);
  }

  show(guesses: readonly BoundaryGuess[] = []): void {
    this.choices = guesses.map(({ kind }, k) => {
      const options = Object.entries(KINDS).map(([value, label]) => new Option(label, value, false, value === kind));
      return element('select', { id: `boundary-${k}`, 'aria-describedby': `boundary-${k}-hint` }, ...options);
    });
    const list = part('boundary-list');
    list.replaceChildren();
    for (const [k, guess] of guesses.entries()) {
      const label = element('label', { for: `boundary-${k}` }, guess.name);
      const hint = element('p', { id: `boundary-${k}-hint`, class: 'hint' }, describe(guess));
      list.append(element('div', { class: 'field' }, label, this.choices[k], hint));
    }
    part('boundaries').hidden = guesses.length === 0;
  }
}
