/**
 * Mouse, touch and keyboard. three's OrbitControls would do for 3D, but it takes moves below a fixed length for no move,
 * and a boundary layer's cells are smaller than that.
 */
import type { Pixel } from './camera.js';

export interface Gestures {
  /** One finger, the main button, or an arrow key. */
  drag(by: Pixel, isFirst: boolean): void;
  /** Two fingers, another button, or either of the others with Shift. */
  pan(by: Pixel): void;
  /** Without a place, about the middle. */
  zoom(factor: number, at?: Pixel): void;
  tap(at?: Pixel): void;
  /** Without a place, the mouse has left or is moving the view. */
  hover(at?: Pixel): void;
  reset(): void;
  dismiss(): void;
}

export const ZOOM_STEP = 1.5;
const KEY_STEP = 40;
/** A pointer that strays less than this many pixels has tapped. */
const TAP_SLACK = 5;
/** Pixels for each unit of a wheel event, by its `deltaMode`. */
const WHEEL_UNITS = [1, 33, 400];

const ARROWS: Record<string, Pixel> = {
  ArrowLeft: [KEY_STEP, 0],
  ArrowRight: [-KEY_STEP, 0],
  ArrowUp: [0, KEY_STEP],
  ArrowDown: [0, -KEY_STEP],
};

const apart = (a: Pixel, b: Pixel): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function onKey(event: KeyboardEvent, to: Gestures): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { key } = event;
  if (key in ARROWS && event.shiftKey) to.pan(ARROWS[key]);
  else if (key in ARROWS) to.drag(ARROWS[key], !event.repeat);
  else if (key === '+' || key === '=') to.zoom(ZOOM_STEP);
  else if (key === '-' || key === '_') to.zoom(1 / ZOOM_STEP);
  else if (key === '0' || key === 'Home') to.reset();
  else if (key === 'Enter' || key === ' ') to.tap();
  else if (key === 'Escape') to.dismiss();
  else return;
  event.preventDefault();
}

export function listenForGestures(target: HTMLElement, to: Gestures, signal: AbortSignal): void {
  const pressed = new Map<number, Pixel>();
  let mayTap = false;
  const placeOf = ({ clientX, clientY }: MouseEvent): Pixel => {
    const { left, top } = target.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const on = <Type extends keyof HTMLElementEventMap>(type: Type, hear: (event: HTMLElementEventMap[Type]) => void) =>
    target.addEventListener(type, hear, { signal, passive: false });

  on('pointerdown', (event) => {
    target.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, placeOf(event));
    mayTap = pressed.size === 1 && event.button === 0;
    to.hover();
  });
  on('pointermove', (event) => {
    const [from, at] = [pressed.get(event.pointerId), placeOf(event)];
    if (!from) return to.hover(at);
    if (mayTap && apart(from, at) < TAP_SLACK) return;
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    const by: Pixel = [at[0] - from[0], at[1] - from[1]];
    if (other) {
      to.pan([by[0] / 2, by[1] / 2]);
      to.zoom((apart(at, other) || 1) / (apart(from, other) || 1), [(at[0] + other[0]) / 2, (at[1] + other[1]) / 2]);
    } else if (event.shiftKey || event.buttons > 1) to.pan(by);
    else to.drag(by, mayTap);
    pressed.set(event.pointerId, at);
    mayTap = false;
  });
  on('pointerup', (event) => {
    if (pressed.delete(event.pointerId) && mayTap) to.tap(placeOf(event));
  });
  on('pointercancel', (event) => pressed.delete(event.pointerId));
  on('pointerleave', () => to.hover());
  on('contextmenu', (event) => event.preventDefault());
  on('keydown', (event) => onKey(event, to));
  on('wheel', (event) => {
    event.preventDefault();
    to.hover();
    // A trackpad's pinch comes as small steps of the wheel with Ctrl.
    const pixels = event.deltaY * WHEEL_UNITS[event.deltaMode] * (event.ctrlKey ? 4 : 1);
    to.zoom(Math.exp(-Math.min(Math.max(pixels, -300), 300) / 350), placeOf(event));
  });
}
