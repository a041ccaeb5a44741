import { formatNumber } from '../../report/scale.js';
import type { Camera } from './camera.js';
import { element, svgElement } from './dom.js';

const LONGEST_RULE = 90;

/** A scale bar, and in 3D the directions of the axes. */
export class Bearings {
  private readonly rule = element('span', { class: 'rule', role: 'img' });
  private readonly triad = svgElement('svg', { viewBox: '-32 -32 64 64', 'aria-hidden': 'true' });
  readonly panel = element('div', { class: 'viewer-panel viewer-bearings' }, this.triad, this.rule);

  follow({ scale, right, up }: Camera, dimension: number): void {
    const power = 10 ** Math.floor(Math.log10(LONGEST_RULE * scale));
    const length = power * ([5, 2].find((factor) => factor * power <= LONGEST_RULE * scale) ?? 1);
    this.rule.textContent = formatNumber(length, 1);
    this.rule.ariaLabel = `Scale bar of length ${this.rule.textContent}`;
    this.rule.style.width = `${length / scale}px`;
    const arms = (dimension === 3 ? [0, 1, 2] : []).flatMap((axis) => {
      const [x, y] = [right[axis], -up[axis]];
      const name = svgElement('text', { x: 26 * x, y: 26 * y + 3 });
      name.textContent = 'xyz'[axis];
      return [svgElement('path', { d: `M0 0L${18 * x} ${18 * y}` }), name];
    });
    this.triad.replaceChildren(...arms);
  }
}
