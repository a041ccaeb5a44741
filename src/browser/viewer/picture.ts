import { OrthographicCamera, Scene, Vector3, WebGLRenderer } from 'three';
import type { Point3 } from '../../geometry/patch.js';
import { distance3, dot3 } from '../../geometry/space.js';
import type { Camera, Pixel } from './camera.js';
import { type Finish, Materials } from './materials.js';
import type { Patch } from './patch.js';
import { type Paint, Surface } from './surface.js';

/** Something to draw. It is made once, and stays on the card while the same object is asked for. */
export interface Layer {
  readonly finish: Finish;
  patch(): Patch;
}

export interface Look {
  readonly paint?: Paint;
  readonly meshLines: boolean;
  /** As values: one contour, the step to the next, and a level to draw bold. */
  readonly contours?: { readonly first: number; readonly step: number; readonly marked?: number };
  /** The distance from the camera's centre within which all lies. */
  readonly reach: number;
}

/** With the origin this many pixels from the centre, single precision is still good to a hundredth of a pixel. */
const FARTHEST_ORIGIN = 1e5;
/** The depth that is drawn, in pixels either side of the centre. More would leave the depth buffer too coarse. */
const DEEPEST = 2e5;

/** What WebGL draws on a canvas. */
export class Picture {
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly lens = new OrthographicCamera();
  private readonly materials = new Materials();
  private readonly surfaces = new Map<Layer, Surface>();
  private origin: Point3 = [0, 0, 0];

  /** Gives nothing where there is no WebGL 2. */
  static on(canvas: HTMLCanvasElement): Picture | undefined {
    const context = canvas.getContext('webgl2', { antialias: true, alpha: true });
    return context ? new Picture(canvas, context) : undefined;
  }

  private constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.renderer = new WebGLRenderer({ canvas, context, alpha: true });
    this.renderer.setClearAlpha(0);
  }

  /** Frees the layers that are no longer among these. */
  hold(layers: readonly Layer[]): void {
    for (const [layer, surface] of this.surfaces) {
      if (layers.includes(layer)) continue;
      surface.dispose();
      this.surfaces.delete(layer);
    }
    for (const layer of layers.filter((own) => !this.surfaces.has(own))) {
      const surface = new Surface(layer.patch(), layer.finish, this.materials);
      this.surfaces.set(layer, surface);
      this.scene.add(surface.object);
    }
  }

  draw(camera: Camera, { paint, meshLines, contours, reach }: Look): void {
    if (distance3(camera.centre, this.origin) > FARTHEST_ORIGIN * camera.scale) this.origin = camera.centre;
    for (const surface of this.surfaces.values()) {
      surface.measureFrom(this.origin);
      if (paint) surface.paint(paint);
    }
    const { uniforms } = this.materials;
    uniforms.pixelRatio.value = Math.min(devicePixelRatio, 2);
    uniforms.meshLines.value = Number(meshLines);
    uniforms.contourLines.value = Number(Boolean(paint && contours));
    if (paint && contours) {
      const { first, step, marked } = contours;
      const span = paint.high - paint.low;
      // A uniform stream often sits exactly on a level, where round-off would draw a maze.
      const shareOf = (value: number): number => (value - paint.low - 2e-3 * step) / span;
      uniforms.contours.value = [shareOf(first), step / span, marked === undefined ? -1 : shareOf(marked)];
    }
    this.focus(camera, reach);
    this.renderer.render(this.scene, this.lens);
  }

  pointSeen(camera: Camera, at: Pixel): Point3 | undefined {
    const points = [...this.surfaces.values()].map((surface) => surface.pointSeen(camera, at));
    return points
      .filter((point) => point !== undefined)
      .sort((a, b) => dot3(b, camera.towards) - dot3(a, camera.towards))[0];
  }

  dispose(): void {
    this.hold([]);
    this.materials.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private focus({ centre, right, up, towards, scale, width, height }: Camera, reach: number): void {
    const { lens, renderer } = this;
    const ratio = this.materials.uniforms.pixelRatio.value;
    const [across, down] = [width, height].map((pixels) => Math.round(ratio * pixels));
    if (renderer.domElement.width !== across || renderer.domElement.height !== down)
      renderer.setSize(across, down, false);
    const [x, y, z] = [width / 2, height / 2, Math.min(reach / scale, DEEPEST)].map((pixels) => pixels * scale);
    Object.assign(lens, { left: -x, right: x, bottom: -y, top: y, near: -z, far: z });
    lens.updateProjectionMatrix();
    lens.position.set(...centre);
    lens.setRotationFromMatrix(
      lens.matrix.makeBasis(new Vector3(...right), new Vector3(...up), new Vector3(...towards)),
    );
  }
}
