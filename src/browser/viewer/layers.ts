import { byBoundary } from '../../formats/groups.js';
import { axisPlane } from '../../post/cut.js';
import { element } from './dom.js';
import { boundaryPatch, cellsPatch, slicePatch } from './patch.js';
import type { Layer } from './picture.js';
import type { Subject } from './subject.js';

const SLIDER_STEPS = 100;

/** The controls of the slice normal to one axis. */
class SliceControl {
  readonly row: HTMLElement;
  private readonly shown: HTMLInputElement;
  private readonly slider: HTMLInputElement;
  private readonly position: HTMLInputElement;
  private made?: { subject: Subject; at: number; layer: Layer };

  constructor(
    private readonly axis: number,
    { bounds, domain, isBody, backdrop }: Subject,
    onChange: () => void,
  ) {
    const name = 'xyz'[axis];
    const { low, high, size, middle } = bounds[axis];
    const margin = isBody ? 0.5 * size : 0;
    const [min, max] = [Math.max(low - margin, domain[axis].low), Math.min(high + margin, domain[axis].high)];
    const grain = 10 ** Math.floor(Math.log10((max - min) / SLIDER_STEPS || 1));
    const tidy = (at: number): string => String(Number((Math.round(at / grain) * grain).toPrecision(12)));
    const checked = backdrop?.axis === axis && (backdrop.boundary === undefined || !isBody);
    this.shown = element('input', { type: 'checkbox', checked, 'aria-label': `Slice in ${name}` });
    this.slider = element('input', { type: 'range', min, max, step: 'any', 'aria-label': `Move the slice in ${name}` });
    this.position = element('input', { type: 'number', step: 'any', 'aria-label': `${name} of the slice` });
    this.slider.value = this.position.value = tidy(middle);
    this.row = element('div', { class: 'slice' }, element('label', {}, this.shown, name), this.slider, this.position);

    const moveTo = (at: string): void => {
      this.slider.value = this.position.value = at;
      this.shown.checked = true;
      onChange();
    };
    this.shown.onchange = onChange;
    this.slider.oninput = () => moveTo(tidy(this.slider.valueAsNumber));
    this.position.onchange = () => moveTo(this.position.value || tidy(this.slider.valueAsNumber));
  }

  layersIn(subject: Subject): Layer[] {
    const at = this.position.valueAsNumber;
    if (!this.shown.checked || Number.isNaN(at)) this.made = undefined;
    else if (this.made?.subject !== subject || this.made.at !== at) {
      const patch = () => slicePatch(subject.frame.mesh, axisPlane(this.axis, at));
      this.made = { subject, at, layer: { finish: 'flat', patch } };
    }
    return this.made ? [this.made.layer] : [];
  }
}

/** What is drawn of a frame: in 2D its cells, and in 3D the boundaries and slices that are ticked in a panel. */
export class Layers {
  readonly panel = element('div', { class: 'viewer-panel viewer-layers' });
  private subject?: Subject;
  private fixed: Layer[] = [];
  private ticks: HTMLInputElement[] = [];
  private slices: SliceControl[] = [];

  constructor(private readonly onChange: () => void) {}

  /** The choices stay if the subject is much the same. */
  take(subject?: Subject): void {
    const namesIn = (own?: Subject): string => JSON.stringify(own?.frame.mesh.boundaryNames);
    const isSame = this.subject && subject?.resembles(this.subject) && namesIn(subject) === namesIn(this.subject);
    this.subject = subject;
    this.fixed = subject ? fixedLayers(subject) : [];
    if (!isSame) this.offer(subject);
  }

  get chosen(): Layer[] {
    const { subject, fixed, ticks, slices } = this;
    if (!subject?.backdrop) return fixed;
    return [...fixed.filter((_, k) => ticks[k].checked), ...slices.flatMap((slice) => slice.layersIn(subject))];
  }

  private offer(subject?: Subject): void {
    [this.ticks, this.slices] = [[], []];
    this.panel.replaceChildren();
    if (!subject?.backdrop) return;
    const { frame, isBody, backdrop } = subject;
    const names = frame.mesh.boundaryNames;
    this.ticks = names.map((_, boundary) => {
      const checked = !isBody || frame.walls.includes(boundary) || boundary === backdrop.boundary;
      return Object.assign(element('input', { type: 'checkbox', checked }), { onchange: this.onChange });
    });
    this.slices = [0, 1, 2].map((axis) => new SliceControl(axis, subject, this.onChange));
    const byName = [...names.keys()].sort((a, b) => names[a].localeCompare(names[b], 'en', { numeric: true }));
    const group = (title: string, rows: readonly HTMLElement[]): HTMLElement =>
      element('fieldset', {}, element('legend', {}, title), ...rows);
    this.panel.append(
      group(
        'Slices',
        this.slices.map(({ row }) => row),
      ),
      group(
        'Boundaries',
        byName.map((k) => element('label', {}, this.ticks[k], names[k])),
      ),
    );
  }
}

function fixedLayers({ frame: { mesh, walls }, isBody }: Subject): Layer[] {
  if (mesh.dimension === 2) return [{ finish: 'flat', patch: () => cellsPatch(mesh) }];
  return byBoundary(mesh).map((faces, boundary) => ({
    finish: isBody && walls.includes(boundary) ? 'solid' : 'wetted',
    patch: () => boundaryPatch(mesh, faces),
  }));
}
