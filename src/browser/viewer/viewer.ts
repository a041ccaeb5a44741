import { cornersOf } from '../../mesh/mesh.js';
import type { Frame } from '../../post/frame.js';
import { subjectOf } from '../../report/view.js';
import { element } from './dom.js';

/** Draws a flow in an element, which it fills. The page must link `page.css`, and give the element a size. */
export class Viewer {
  private readonly canvas = element('canvas');

  constructor(private readonly parent: HTMLElement) {
    parent.append(this.canvas);
  }

  /** Keeps the camera and the chosen field from the frame before. */
  show({ mesh, walls }: Frame): void {
    const { canvas, parent } = this;
    [canvas.width, canvas.height] = [parent.clientWidth, parent.clientHeight];
    const pen = canvas.getContext('2d');
    if (!pen) return;
    const [x, y] = subjectOf(mesh, walls).bounds;
    const scale = (0.5 * canvas.width) / x.size;
    const elements = mesh.dimension === 2 ? mesh.cells : mesh.faces;
    for (let k = 0; k < elements.shapes.length; k++) {
      pen.beginPath();
      for (const node of cornersOf(elements, k)) {
        const [across, up] = mesh.coordinates.subarray(node * mesh.dimension);
        pen.lineTo(canvas.width / 2 + scale * (across - x.middle), canvas.height / 2 - scale * (up - y.middle));
      }
      pen.stroke();
    }
  }

  /** Empties the picture. The next frame is framed afresh. */
  clear(): void {
    this.canvas.width = 0;
  }

  dispose(): void {
    this.canvas.remove();
  }
}
