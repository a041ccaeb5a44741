import type { Point3 } from '../../geometry/patch.js';
import type { Frame } from '../../post/frame.js';
import { Bearings } from './bearings.js';
import { Camera, type Pixel } from './camera.js';
import { element, onResize } from './dom.js';
import { type Gestures, listenForGestures } from './gestures.js';
import { Layers } from './layers.js';
import { Legend } from './legend.js';
import { Picture } from './picture.js';
import { Probe, placeAt, readAt } from './probe.js';
import { type Quantity, quantitiesIn, shadingOf } from './quantities.js';
import { Subject } from './subject.js';
import { Toolbar } from './toolbar.js';

const NO_WEBGL =
  'This browser has no WebGL 2, so the flow cannot be drawn here. Turn on hardware acceleration, or use another browser. The numbers and the report do not need it.';
const KEYS = 'Arrows move · + and − zoom · Enter probes the middle · 0 resets';
/** From this many pixels, there is room for the panel of slices to start open. */
const ROOMY = 760;

/** Draws a flow in an element, which it fills. The page must link `page.css`, and give the element a size. */
export class Viewer {
  private readonly life = new AbortController();
  private readonly root = element('div', { class: 'viewer', hidden: true });
  private readonly canvas = element('canvas', { tabindex: 0, role: 'application', 'aria-label': `The flow. ${KEYS}` });
  private readonly tip = element('span', { class: 'viewer-tip', hidden: true });
  private readonly picture = Picture.on(this.canvas);
  private readonly camera = new Camera();
  private readonly bearings = new Bearings();
  private readonly probe = new Probe(this.camera);
  private readonly legend = new Legend(() => this.redraw());
  private readonly layers = new Layers(() => this.redraw());
  private readonly toolbar = new Toolbar({
    chooseField: () => this.colour(),
    redraw: () => this.redraw(),
    zoom: (factor) => this.move(() => this.camera.zoom(factor)),
    reset: () => this.reset(),
    save: () => this.save(),
  });
  private subject?: Subject;
  private quantities: readonly Quantity[] = [];
  /** Whether the user has left the first view. */
  private isMoved = false;
  private hovered?: Pixel;
  private isStale = false;
  private request?: number;

  constructor(parent: HTMLElement) {
    const { root, canvas, probe, toolbar, legend, layers, bearings } = this;
    const { signal } = this.life;
    parent.append(root);
    if (!this.picture) {
      root.hidden = false;
      root.append(element('p', { class: 'note warn viewer-notice', role: 'alert' }, NO_WEBGL));
      return;
    }
    const keys = element('p', { class: 'viewer-keys', 'aria-hidden': 'true' }, KEYS);
    const panels = [toolbar.panels[0], layers.panel, toolbar.panels[1], probe.panel, legend.panel, bearings.panel];
    root.append(canvas, keys, probe.pin, ...panels, this.tip);
    listenForGestures(canvas, this.gestures(), signal);
    canvas.addEventListener('webglcontextrestored', () => this.redraw(), { signal });
    onResize(root, () => this.resize(), signal);
  }

  /** Keeps the camera, the chosen field, the slices and the probe from the frame before, unless this is another shape. */
  show(frame: Frame, animated = false): void {
    if (!this.picture) return;
    const subject = new Subject(frame);
    if (!this.subject || !subject.resembles(this.subject)) this.clear();
    this.legend.animate(animated);
    this.subject = subject;
    this.quantities = quantitiesIn(frame.fields);
    this.root.hidden = false;
    subject.limitZoom(this.camera);
    this.toolbar.offer(this.quantities, frame.mesh.dimension, this.root.clientWidth >= ROOMY);
    this.layers.take(subject);
    this.probe.take({ mesh: frame.mesh, quantities: this.quantities });
    this.colour();
    this.resize();
  }

  /** Empties the picture. The next frame is framed afresh. */
  clear(): void {
    if (!this.picture) return;
    this.subject = undefined;
    this.quantities = [];
    this.isMoved = false;
    this.root.hidden = true;
    this.layers.take();
    this.probe.take();
    this.legend.clear();
    this.picture.hold([]);
  }

  dispose(): void {
    this.clear();
    this.life.abort();
    this.picture?.dispose();
    this.root.remove();
  }

  private get quantity(): Quantity | undefined {
    return this.quantities.find(({ key }) => key === this.toolbar.chosen);
  }

  private gestures(): Gestures {
    const { camera, probe } = this;
    return {
      drag: (by, isFirst) =>
        this.move(() => {
          if (!this.subject?.backdrop) return camera.pan(by);
          // Turn about what is in the middle, at whatever depth it lies.
          if (isFirst && this.isMoved) camera.centre = this.pivot();
          camera.orbit(by);
        }),
      pan: (by) => this.move(() => camera.pan(by)),
      zoom: (factor, at) => this.move(() => camera.zoom(factor, at)),
      tap: (at = camera.middle) => probe.put(this.pointAt(at)),
      hover: (at) => {
        this.hovered = at;
        this.schedule();
      },
      reset: () => this.reset(),
      dismiss: () => probe.put(),
    };
  }

  private pivot(): Point3 {
    const { camera, subject } = this;
    const seen = this.pointAt(camera.middle);
    return seen && subject?.holds(seen) ? seen : camera.centre;
  }

  /** In 3D, rounding would take the point off its surface. */
  private pointAt(at: Pixel): Point3 | undefined {
    const { camera } = this;
    return this.subject?.backdrop ? this.picture?.pointSeen(camera, at) : camera.rounded(camera.pointAt(at));
  }

  private move(change: () => void): void {
    change();
    this.isMoved = true;
    this.redraw();
  }

  private reset(): void {
    this.isMoved = false;
    this.subject?.present(this.camera);
    // The first view keeps clear of the open panel.
    if (this.toolbar.layers.isOn && this.camera.width >= ROOMY) {
      this.camera.zoom(0.86);
      this.camera.pan([105, 0]);
    }
    this.redraw();
  }

  private resize(): void {
    this.camera.width = this.root.clientWidth || 1;
    this.camera.height = this.root.clientHeight || 1;
    if (this.isMoved) this.redraw();
    else this.reset();
  }

  private colour(): void {
    const { quantity, subject, legend } = this;
    legend.panel.hidden = !quantity;
    if (quantity && subject) legend.show(quantity, shadingOf(quantity, subject.frame));
    else legend.clear();
    this.redraw();
  }

  private redraw(): void {
    this.isStale = true;
    this.schedule();
  }

  /** However many changes come between two of the screen's frames, the work is done once. */
  private schedule(): void {
    this.request ??= requestAnimationFrame(() => {
      this.request = undefined;
      if (this.isStale) this.draw();
      this.describeHovered();
    });
  }

  private draw(): void {
    const { subject, picture, camera, toolbar, layers } = this;
    if (!subject || !picture) return;
    this.isStale = false;
    const { paint, contours } = this.legend.look;
    layers.panel.hidden = !toolbar.layers.isOn;
    picture.hold(layers.chosen);
    picture.draw(camera, {
      paint,
      contours: toolbar.contours.isOn ? contours : undefined,
      meshLines: toolbar.mesh.isOn,
      reach: subject.reachFrom(camera.centre),
    });
    this.bearings.follow(camera, subject.frame.mesh.dimension);
    this.probe.follow();
  }

  /** In 3D a search takes too long to follow the mouse. */
  private describeHovered(): void {
    const { hovered, quantity, tip } = this;
    const mesh = this.subject?.frame.mesh;
    const reading =
      hovered && quantity && mesh?.dimension === 2 && readAt(mesh, this.camera.pointAt(hovered), [quantity], 4);
    tip.hidden = !reading;
    if (!reading) return;
    tip.textContent = reading[0];
    placeAt(tip, hovered);
  }

  private save(): void {
    // The canvas keeps its pixels only until the page is next painted.
    this.draw();
    element('a', { href: this.canvas.toDataURL(), download: `${this.toolbar.chosen || 'mesh'}.png` }).click();
  }
}
