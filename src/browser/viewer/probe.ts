import type { Point3 } from '../../geometry/patch.js';
import { rowAt } from '../../linear/lists.js';
import { locate } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { formatNumber } from '../../report/scale.js';
import type { Camera, Pixel } from './camera.js';
import { element, iconButton } from './dom.js';
import { type Quantity, valueOfRow } from './quantities.js';

/** Quantities at a point, as text: node fields interpolated, and cell fields as its cell has them. Nothing if it is outside. */
export function readAt(
  mesh: Mesh,
  point: Point3,
  quantities: readonly Quantity[],
  digits: number,
): string[] | undefined {
  const found = locate(mesh, point.slice(0, mesh.dimension));
  if (!found) return undefined;
  return quantities.map((quantity) => {
    const { location, values, components } = quantity.field;
    const row = new Array<number>(components).fill(0);
    for (const [place, weight] of location === 'node' ? found.weights : [[found.cell, 1]])
      for (const [k, value] of rowAt(values, components, place).entries()) row[k] += weight * value;
    const value = valueOfRow(quantity, row);
    return Number.isFinite(value) ? `${formatNumber(value, digits)} ${quantity.unit}`.trim() : 'no value';
  });
}

export function placeAt(target: HTMLElement, [x, y]: Pixel): void {
  target.style.translate = `${x}px ${y}px`;
}

/** A pinned point, and a panel of the values there. Its coordinates can be typed. */
export class Probe {
  readonly pin = element('i', { class: 'viewer-pin', hidden: true });
  private readonly values = element('dl', { class: 'facts', 'aria-live': 'polite' });
  private readonly inputs = [...'xyz'].map((axis) =>
    element('input', { type: 'number', step: 'any', 'aria-label': `${axis} of the probe` }),
  );
  private readonly labels = this.inputs.map((input, axis) => element('label', {}, 'xyz'[axis], input));
  readonly panel = element(
    'div',
    { class: 'viewer-panel viewer-probe', role: 'group', 'aria-label': 'Probe', hidden: true },
    element(
      'p',
      {},
      element('b', {}, 'Probe'),
      iconButton('Close the probe', 'close', () => this.put()),
    ),
    element('div', { class: 'place' }, ...this.labels),
    this.values,
  );
  private point?: Point3;
  private source?: { mesh: Mesh; quantities: readonly Quantity[] };

  constructor(private readonly camera: Camera) {
    this.inputs.forEach((input, axis) => {
      input.onchange = () => {
        if (this.point && input.value) this.point[axis] = input.valueAsNumber;
        this.follow();
        this.read();
      };
    });
  }

  /** Reads the same point in another frame. */
  take(source?: Probe['source']): void {
    this.source = source;
    if (source) this.read();
    else this.put();
  }

  /** Without a point, takes the probe away. */
  put(point?: Point3): void {
    this.point = point;
    this.panel.hidden = this.pin.hidden = !point;
    for (const [axis, x] of (point ? this.camera.rounded(point) : []).entries()) this.inputs[axis].value = String(x);
    this.follow();
    this.read();
  }

  /** Keeps the pin on its point as the camera moves. */
  follow(): void {
    if (this.point) placeAt(this.pin, this.camera.pixelOf(this.point));
  }

  private read(): void {
    if (!this.point || !this.source) return;
    const { mesh, quantities } = this.source;
    this.labels[2].hidden = mesh.dimension === 2;
    const rowOf = (name: string, text: string) => element('div', {}, element('dt', {}, name), element('dd', {}, text));
    const rows = readAt(mesh, this.point, quantities, 6)?.map((text, k) => rowOf(quantities[k].label, text));
    this.values.replaceChildren(...(rows ?? [rowOf('Outside the mesh', '')]));
  }
}
