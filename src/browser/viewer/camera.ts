import type { Point3 } from '../../geometry/patch.js';
import { along3, cross3, dot3, minus3, scaled3 } from '../../geometry/space.js';
import { Extent } from '../../report/scale.js';

/** A place on the canvas, in CSS pixels from its top left corner. */
export type Pixel = readonly [x: number, y: number];

const RADIANS_PER_PIXEL = 0.008;

/** A parallel projection, kept in double precision. A 2D view is one that is never turned. */
export class Camera {
  centre: Point3 = [0, 0, 0];
  /** The length that one pixel stands for. */
  scale = 1;
  /** The least and the greatest `scale`. */
  limits = [0, Infinity];
  width = 1;
  height = 1;
  right: Point3 = [1, 0, 0];
  up: Point3 = [0, 1, 0];
  /** From the scene to the eye. */
  towards: Point3 = [0, 0, 1];
  private attitude = { vertical: 1, yaw: 0, pitch: 0 };

  /** `vertical` is the axis that stays upright. With no yaw, x runs to the right; a positive one goes upstream. */
  aim(vertical: number, yaw: number, pitch: number): void {
    this.attitude = { vertical, yaw, pitch };
    const stream: Point3 = [1, 0, 0];
    const upright: Point3 = vertical === 1 ? [0, 1, 0] : [0, 0, 1];
    const side = cross3(stream, upright);
    const level = along3(scaled3(side, Math.cos(yaw)), stream, -Math.sin(yaw));
    this.right = along3(scaled3(stream, Math.cos(yaw)), side, Math.sin(yaw));
    this.towards = along3(scaled3(level, Math.cos(pitch)), upright, Math.sin(pitch));
    this.up = cross3(this.towards, this.right);
  }

  orbit([across, down]: Pixel): void {
    const { vertical, yaw, pitch } = this.attitude;
    const tilted = Math.min(Math.max(pitch + RADIANS_PER_PIXEL * down, -Math.PI / 2), Math.PI / 2);
    this.aim(vertical, yaw + RADIANS_PER_PIXEL * across, tilted);
  }

  pan([across, down]: Pixel): void {
    this.centre = this.pointAt([this.width / 2 - across, this.height / 2 - down]);
  }

  /** Magnifies, keeping what is at one pixel in its place. */
  zoom(factor: number, at: Pixel = this.middle): void {
    const before = this.pointAt(at);
    this.scale = Math.min(Math.max(this.scale / factor, this.limits[0]), this.limits[1]);
    this.centre = along3(this.centre, minus3(before, this.pointAt(at)), 1);
  }

  /** Frames some points, so that they fill at most this share of the width and of the height. */
  fit(points: readonly Point3[], [wide, tall]: readonly number[]): void {
    const axes = [this.right, this.up, this.towards];
    const spans = axes.map((axis) => {
      const span = new Extent();
      for (const point of points) span.add(dot3(point, axis));
      return span;
    });
    this.centre = axes.reduce((sum, axis, k) => along3(sum, axis, spans[k].middle), [0, 0, 0]);
    this.scale = Math.max(spans[0].size / (wide * this.width), spans[1].size / (tall * this.height));
  }

  /** A point with no more decimals than a pixel earns. */
  rounded(point: Readonly<Point3>): Point3 {
    const decimals = Math.min(Math.max(Math.ceil(-Math.log10(this.scale)), 0), 100);
    return point.map((x) => Number(x.toFixed(decimals))) as Point3;
  }

  get middle(): Pixel {
    return [this.width / 2, this.height / 2];
  }

  /** The point under a pixel that is as far from the eye as the centre is. */
  pointAt([x, y]: Pixel): Point3 {
    const across = along3(this.centre, this.right, this.scale * (x - this.width / 2));
    return along3(across, this.up, this.scale * (this.height / 2 - y));
  }

  pixelOf(point: Readonly<Point3>): Pixel {
    const arm = minus3(point, this.centre);
    return [this.width / 2 + dot3(arm, this.right) / this.scale, this.height / 2 - dot3(arm, this.up) / this.scale];
  }
}
