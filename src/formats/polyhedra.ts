import { inputError } from '../errors.js';
import { Shape, shapes, sideShape } from '../mesh/shapes.js';
import type { Reading } from './context.js';
import type { FileElements } from './element-list.js';
import { faceKey } from './groups.js';
import { checkLimit } from './limits.js';
import { EXPORT_AGAIN } from './scanner.js';

type Polygon = readonly number[];

const BY_CORNERS = new Map(
  [4, 5, 6, 8].map((n, k) => [n, [Shape.tetrahedron, Shape.pyramid, Shape.prism, Shape.hexahedron][k]]),
);

/** A polygon without the corners that repeat the one before. One that has no area left has no corners. */
function reduced(polygon: Polygon): Polygon {
  const kept = polygon.filter((node, k) => node !== polygon.at(k - 1));
  return kept.length >= 3 && new Set(kept).size === kept.length ? kept : [];
}

function sidesOf(shape: number, corners: ArrayLike<number>): Polygon[] {
  return shapes[shape].sides.map((side) => side.map((k) => corners[k]));
}

const edgesOf = (polygon: Polygon): number[][] => polygon.map((node, k) => [node, polygon[(k + 1) % polygon.length]]);

/** Faces that all look out or all look in, if they enclose a cell. Neighbours then take their edge in opposite directions. */
function turnedAlike(faces: readonly Polygon[]): Polygon[] | undefined {
  const facesAlong = new Map<string, number[]>();
  faces.forEach((face, k) => {
    for (const key of edgesOf(face).map(faceKey)) facesAlong.set(key, [...(facesAlong.get(key) ?? []), k]);
  });
  if ([...facesAlong.values()].some(({ length }) => length % 2 === 1)) return undefined;
  const turned = new Map([[0, faces[0]]]);
  for (const face of turned.values()) {
    for (const [a, b] of edgesOf(face)) {
      for (const k of facesAlong.get(faceKey([a, b])) ?? []) {
        const other = faces[k];
        if (!turned.has(k)) turned.set(k, other.at(other.indexOf(b) - 1) === a ? other.toReversed() : other);
      }
    }
  }
  return turned.size === faces.length ? faces.map((face, k) => turned.get(k) ?? face) : undefined;
}

/** The shape and corners, either way out, of a polyhedron that is one of ours. */
function recognise(faces: readonly Polygon[], nodes: Polygon): [number, Polygon] | undefined {
  const shape = BY_CORNERS.get(nodes.length);
  if (!shape || faces.length !== shapes[shape].sides.length) return undefined;
  const base = faces.find((face) => face.length === shapes[shape].sides[0].length) ?? [];
  const edges = faces.flatMap(edgesOf).flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]);
  const above = base.map((node) => edges.find(([from, to]) => from === node && !base.includes(to))?.[1] ?? -1);
  const corners = [...base, ...above].slice(0, nodes.length);
  const keys = new Set(faces.map(faceKey));
  return sidesOf(shape, corners).every((side) => keys.delete(faceKey(side))) ? [shape, corners] : undefined;
}

/**
 * Adds elements that may not have one of our shapes. A polygon becomes triangles about the mean of its corners,
 * which both cells at a face share, and a polyhedron becomes cones from the mean of its own. Once they have been
 * matched up, `rejoinPolyhedra` makes them whole again.
 */
export class CellSplitter {
  private readonly elements: FileElements;
  private readonly xyz: Float64Array;
  private readonly reading: Reading;
  private readonly centres = new Map<string, number>();
  /** By dimension: the elements that were split, and those that had collapsed to nothing. */
  private readonly split = [0, 0, 0, 0];
  private readonly vanished = [0, 0, 0, 0];
  /** Of those that were split, the ones that the file gave as ordinary shapes with repeated corners. */
  private readonly collapsed = [0, 0, 0, 0];

  constructor(elements: FileElements, xyz: Float64Array, reading: Reading) {
    this.elements = elements;
    this.xyz = xyz;
    this.reading = reading;
  }

  /** An element that repeats corners, as at the pole of a grid, takes the shape that is left. */
  add(shape: number, corners: Int32Array, tag: number, nodes = 0): void {
    const { corners: size, dimension } = shapes[shape];
    let repeats = false;
    for (let k = 1; k < size; k++) for (let j = 0; j < k; j++) if (corners[j] === corners[k]) repeats = true;
    const before = this.split[dimension];
    if (!repeats) this.elements.add(shape, corners, tag, nodes);
    else if (dimension === 2) this.addPolygon([...corners.subarray(0, size)], tag);
    else if (dimension === 3) this.addPolyhedron(sidesOf(shape, corners), tag);
    this.collapsed[dimension] += this.split[dimension] - before;
  }

  addPolygon(corners: Polygon, tag: number): void {
    const pieces = this.pieces(reduced(corners));
    if (pieces.length === 0) this.vanished[2]++;
    if (pieces.length > 1) this.split[2]++;
    for (const piece of pieces) this.elements.add(sideShape(piece.length), piece, tag);
  }

  /** The faces may run either way round. */
  addPolyhedron(given: readonly Polygon[], tag: number): void {
    checkLimit(given.length, 'faces of one polyhedron', this.reading.place);
    const faces = given.map(reduced).filter((face) => face.length > 0);
    const nodes = [...new Set(faces.flat())];
    if (faces.length < 4) {
      this.vanished[3]++;
      return;
    }
    const centre = this.mean(nodes);
    const standard = recognise(faces, nodes);
    if (standard) {
      const [shape, corners] = standard;
      const volume = sidesOf(shape, corners).reduce((sum, side) => sum + this.cone(side, centre), 0);
      this.elements.add(shape, volume < 0 ? shapes[shape].mirrored.map((k) => corners[k]) : corners, tag);
      return;
    }
    const alike = turnedAlike(faces);
    if (!alike)
      throw inputError('invalid-mesh', this.reading.place, `the faces of cell ${tag} do not enclose it`, EXPORT_AGAIN);
    const apex = this.addNode(nodes);
    this.split[3]++;
    const looksOut = alike.reduce((sum, face) => sum + this.cone(face, centre), 0) > 0;
    for (const face of alike) {
      for (const base of this.pieces(looksOut ? face.toReversed() : face)) {
        this.elements.add(base.length === 3 ? Shape.tetrahedron : Shape.pyramid, [...base, apex], tag);
      }
    }
  }

  /** Gives notice of what was done to the cells. */
  report(): void {
    const { dimension } = this.elements;
    this.elements.polyhedral = this.split[dimension] > this.collapsed[dimension];
    if (this.split[dimension] > 0 && !this.elements.polyhedral)
      this.reading.notify(
        `${this.split[dimension]} polyhedra were split into tetrahedra and pyramids about their centres`,
      );
    if (this.vanished[dimension] > 0)
      this.reading.notify(`${this.vanished[dimension]} elements had collapsed to nothing, and were left out`);
  }

  private addNode(parents: Polygon): number {
    return this.xyz.length / 3 + this.elements.addedNodes.push(parents) - 1;
  }

  private pieces(polygon: Polygon): Polygon[] {
    if (polygon.length <= 4) return polygon.length > 0 ? [polygon] : [];
    checkLimit(polygon.length, 'corners of one polygon', this.reading.place);
    const key = faceKey(polygon);
    const centre = this.centres.get(key) ?? this.addNode(polygon);
    this.centres.set(key, centre);
    return edgesOf(polygon).map((edge) => [...edge, centre]);
  }

  private mean(nodes: Polygon): number[] {
    return [0, 1, 2].map((d) => nodes.reduce((sum, node) => sum + this.xyz[3 * node + d], 0) / nodes.length);
  }

  /** Six times the volume of the cone from `apex` to a face, positive if the face looks away. */
  private cone(face: Polygon, apex: readonly number[]): number {
    const middle = this.mean(face);
    const from = (node: number, d: number): number => this.xyz[3 * node + (d % 3)] - middle[d % 3];
    let volume = 0;
    for (const [a, b] of edgesOf(face)) {
      for (let d = 0; d < 3; d++)
        volume += (from(a, d + 1) * from(b, d + 2) - from(a, d + 2) * from(b, d + 1)) * (middle[d] - apex[d]);
    }
    return volume;
  }
}
