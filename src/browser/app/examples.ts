/** Runs that start with one click. */
import { nacaSection } from '../../geometry/naca.js';
import { element } from '../viewer/dom.js';
import { conditionsOf, type Values } from './compose.js';
import { part } from './page.js';

export interface Example {
  readonly name: string;
  readonly digits: string;
  readonly values: Values;
}

const example = (name: string, digits: string, mach: string, alpha: string, reynolds = ''): Example => ({
  name,
  digits,
  values: {
    'flow.mach': mach,
    'flow.alpha': alpha,
    'flow.reynolds': reynolds,
    'reference.length': '',
    'reference.area': '',
  },
});

const EXAMPLES = [
  example('Two shocks', '0012', '0.8', '1.25'),
  example('Bow shock', '0012', '1.5', '3'),
  example('Laminar wake', '0012', '0.5', '1', '5000'),
  example('Turbulent lift', '2412', '0.3', '6', '6e6'),
];

/** The section's outline at its angle of attack. */
function thumbnailOf({ digits, values }: Example): SVGElement {
  const [curve] = nacaSection(`naca${digits}`)?.curves ?? [];
  const points = Array.from({ length: 60 }, (_, k) => curve.point(k / 60).join());
  const [picture, outline] = ['svg', 'polygon'].map((tag) =>
    document.createElementNS('http://www.w3.org/2000/svg', tag),
  );
  picture.setAttribute('viewBox', '-0.15 -0.45 1.3 0.9');
  picture.setAttribute('aria-hidden', 'true');
  outline.setAttribute('points', points.join(' '));
  outline.setAttribute('transform', `rotate(${values['flow.alpha']} 0.5 0) scale(1 -1)`);
  picture.append(outline);
  return picture;
}

export function offerExamples(choose: (example: Example) => void): void {
  for (const own of EXAMPLES) {
    const words = element('span', {}, element('b', {}, own.name), conditionsOf(own.values));
    const button = element('button', { type: 'button', class: 'example' }, thumbnailOf(own), words);
    button.addEventListener('click', () => choose(own));
    part('example-list').append(button);
  }
}
