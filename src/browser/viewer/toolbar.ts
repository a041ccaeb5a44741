import { element, iconButton } from './dom.js';
import { ZOOM_STEP } from './gestures.js';
import type { Quantity } from './quantities.js';

export interface ToolbarActions {
  chooseField(): void;
  redraw(): void;
  zoom(factor: number): void;
  reset(): void;
  save(): void;
}

/** A button that stays down. */
class Toggle {
  readonly button: HTMLButtonElement;

  constructor(name: string, icon: 'mesh' | 'contours' | 'layers', onChange: () => void) {
    this.button = iconButton(name, icon, () => {
      this.isOn = !this.isOn;
      onChange();
    });
  }

  get isOn(): boolean {
    return this.button.ariaPressed === 'true';
  }

  set isOn(on: boolean) {
    this.button.ariaPressed = String(on);
  }
}

export class Toolbar {
  readonly mesh: Toggle;
  readonly contours: Toggle;
  readonly layers: Toggle;
  readonly panels: readonly HTMLElement[];
  private readonly field = element('select', { 'aria-label': 'Field' });
  /** The user's choice, which outlasts frames that lack it. */
  private wanted?: string;
  private dimension?: number;

  constructor(to: ToolbarActions) {
    this.field.onchange = () => {
      this.wanted = this.field.value;
      to.chooseField();
    };
    this.mesh = new Toggle('Mesh', 'mesh', to.redraw);
    this.contours = new Toggle('Contours', 'contours', to.redraw);
    this.layers = new Toggle('Slices', 'layers', to.redraw);
    const toggles = [this.mesh, this.contours, this.layers].map(({ button }) => button);
    this.panels = [
      element('div', { class: 'viewer-panel viewer-tools' }, this.field, ...toggles),
      element(
        'div',
        { class: 'viewer-panel viewer-zoom' },
        iconButton('Zoom in', 'plus', () => to.zoom(ZOOM_STEP)),
        iconButton('Zoom out', 'minus', () => to.zoom(1 / ZOOM_STEP)),
        iconButton('Reset the view', 'fit', to.reset),
        iconButton('Save the picture', 'save', to.save),
      ),
    ];
  }

  /** The key of the chosen quantity. */
  get chosen(): string {
    return this.field.value;
  }

  offer(quantities: readonly Quantity[], dimension: number, hasRoom: boolean): void {
    const { field } = this;
    // Replacing the options would shut the list in the user's hand.
    if (String(quantities.map(({ key }) => key)) !== String(Array.from(field.options, ({ value }) => value))) {
      const options = quantities.map(({ key, label }) => new Option(label, key, false, key === this.wanted));
      field.replaceChildren(...options);
    }
    field.hidden = this.contours.button.hidden = quantities.length === 0;
    if (dimension === this.dimension) return;
    this.dimension = dimension;
    this.mesh.isOn = dimension === 2;
    this.contours.isOn = dimension === 3;
    this.layers.isOn = dimension === 3 && hasRoom;
    this.layers.button.hidden = dimension === 2;
  }
}
