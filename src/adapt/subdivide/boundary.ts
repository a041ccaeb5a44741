import { type Mesh, makeElements } from '../../mesh/mesh.js';
import type { PeriodicPair } from '../../mesh/periodic.js';
import { Shape } from '../../mesh/shapes.js';
import type { Closure } from './closure.js';
import { greenSide } from './green.js';
import type { Nodes } from './nodes.js';
import { patternOf } from './patterns.js';
import { POINTS, references } from './reference.js';
import { ruleOf } from './rules.js';
import { CORNER_COUNTS } from './tree.js';

/** A face has at most four corners, so its points take four bits. */
const FACE_POINTS = POINTS >> 4;

/** The two children of a line. */
const HALVES = Uint8Array.of(0b01, 0b11, 0b11, 0b10);

/** Work arrays for the nodes at a face's points, one for each depth of a descent. */
function frames(): (depth: number) => Int32Array {
  const made: Int32Array[] = [];
  return (depth) => {
    made[depth] ??= new Int32Array(FACE_POINTS);
    return made[depth];
  };
}

/**
 * Splits each periodic edge with its image. Gives for each pair the added nodes of its first boundary, each followed by
 * its image.
 */
export function matchPeriodic(first: Mesh, pairs: readonly PeriodicPair[], closure: Closure): number[][] {
  const [own, other] = [frames(), frames()];
  const descend = (code: number, depth: number, links: number[]): void => {
    const at = own(depth);
    const image = other(depth);
    const isLine = code === Shape.line;
    const reference = references[isLine ? Shape.triangle : code];
    const { ends } = reference;
    let mask = 0;
    for (let edge = 0; edge < (isLine ? 1 : reference.corners); edge++) {
      const a = 1 << ends[2 * edge];
      const b = 1 << ends[2 * edge + 1];
      if (closure.find(at[a], at[b]) < 0 && closure.find(image[a], image[b]) < 0) continue;
      mask |= 1 << edge;
      at[a | b] = closure.split(at[a], at[b]);
      image[a | b] = closure.split(image[a], image[b]);
      links.push(at[a | b], image[a | b]);
    }
    if (!isLine && ruleOf(code, mask).closed !== mask) {
      // Rule 1 holds here with any closure, since a face and its image might not choose the same diagonal.
      for (let k = 0; k < 3; k++) closure.split(at[1 << k], at[1 << ((k + 1) % 3)]);
      return;
    }
    const lasting = isLine ? mask : ruleOf(code, mask).complete & mask;
    if (!lasting) return;
    if (mask === 0b1111) {
      closure.splitAt(reference, mask, at);
      closure.splitAt(reference, mask, image);
      links.push(at[mask], image[mask]);
    }
    const points = isLine ? HALVES : patternOf(code, lasting).points;
    const size = CORNER_COUNTS[code];
    const [next, nextImage] = [own(depth + 1), other(depth + 1)];
    for (let start = 0; start < points.length; start += size) {
      for (let k = 0; k < size; k++) {
        next[1 << k] = at[points[start + k]];
        nextImage[1 << k] = image[points[start + k]];
      }
      descend(code, depth + 1, links);
    }
  };
  const { faces, faceBoundary } = first;
  return pairs.map(({ first: source, partners }) => {
    const links: number[] = [];
    for (let face = 0; face < faceBoundary.length; face++) {
      if (faceBoundary[face] !== source) continue;
      for (let k = faces.offsets[face], point = 1; k < faces.offsets[face + 1]; k++, point <<= 1) {
        own(0)[point] = faces.nodes[k];
        other(0)[point] = partners.get(faces.nodes[k]) ?? faces.nodes[k];
      }
      descend(faces.shapes[face], 0, links);
    }
    return links;
  });
}

/**
 * A quadrilateral's centre may have either pair of middles as its parents. This gives the later of a centre and its
 * image the earlier's pair, so that the two stay alike however their shifts are cut back.
 */
export function alignParents({ parents, count }: Nodes, pairs: readonly PeriodicPair[], links: number[][]): void {
  pairs.forEach(({ partners }, pair) => {
    const list = links[pair];
    const [images, sources] = [new Int32Array(count).fill(count), new Int32Array(count).fill(count)];
    for (const [source, image] of partners) [images[source], sources[image]] = [image, source];
    for (let k = 0; k < list.length; k += 2) [images[list[k]], sources[list[k + 1]]] = [list[k + 1], list[k]];
    for (let k = 0; k < list.length; k += 2) {
      const [earlier, later] = [Math.min(list[k], list[k + 1]), Math.max(list[k], list[k + 1])];
      const across = earlier === list[k] ? images : sources;
      const [a, b] = [across[parents[2 * earlier]], across[parents[2 * earlier + 1]]];
      if (Math.max(a, b) < later) [parents[2 * later], parents[2 * later + 1]] = [a, b];
    }
  });
}

type Boundary = Pick<Mesh, 'faces' | 'faceBoundary' | 'geometry' | 'surface'>;

function splitLines({ faces, faceBoundary, geometry }: Mesh, nodes: Nodes): Boundary {
  const [origins, corners, parameters]: number[][] = [[], [], []];
  const descend = (face: number, a: number, b: number, from: number, to: number): void => {
    const middle = nodes.find(a, b);
    if (middle < 0) {
      origins.push(face);
      corners.push(a, b);
      parameters.push(from, to);
      return;
    }
    descend(face, a, middle, from, (from + to) / 2);
    descend(face, middle, b, (from + to) / 2, to);
  };
  for (let face = 0, k = 0; face < faceBoundary.length; face++, k += 2)
    descend(face, faces.nodes[k], faces.nodes[k + 1], geometry?.parameters[k] ?? 0, geometry?.parameters[k + 1] ?? 0);
  const spread = (values: Int32Array): Int32Array => Int32Array.from(origins).map((face) => values[face]);
  return {
    faces: makeElements(new Uint8Array(origins.length).fill(Shape.line), corners),
    faceBoundary: spread(faceBoundary),
    geometry: geometry && {
      ...geometry,
      faceCurve: spread(geometry.faceCurve),
      parameters: Float64Array.from(parameters),
    },
  };
}

function splitPolygons({ faces, faceBoundary, surface }: Mesh, nodes: Nodes): Boundary {
  const [origins, codes, corners, sideRidge]: number[][] = [[], [], [], []];
  const [points, ridges] = [frames(), frames()];
  const descend = (face: number, code: number, depth: number, isClosure: boolean): void => {
    const at = points(depth);
    const ridge = ridges(depth);
    const reference = references[code];
    const size = reference.corners;
    let mask = 0;
    for (let k = 0; k < size && !isClosure; k++)
      if (nodes.find(at[1 << k], at[1 << ((k + 1) % size)]) >= 0) mask |= 1 << k;
    if (mask === 0) {
      origins.push(face);
      codes.push(code);
      for (let k = 0; k < size; k++) {
        corners.push(at[1 << k]);
        sideRidge.push(ridge[k]);
      }
      return;
    }
    const green = code === Shape.triangle ? greenSide(nodes, mask, at) : undefined;
    const lasting = green ? 0 : ruleOf(code, mask).complete;
    const pattern = green ?? patternOf(code, lasting || mask);
    nodes.locate(reference, pattern.added, at);
    for (let child = 0, start = 0; child < pattern.codes.length; child++) {
      const count = CORNER_COUNTS[pattern.codes[child]];
      for (let k = 0; k < count; k++) {
        const point = pattern.points[start + k];
        const side = reference.middles.indexOf(point | pattern.points[start + ((k + 1) % count)]);
        points(depth + 1)[1 << k] = at[point];
        ridges(depth + 1)[k] = side < 0 ? -1 : ridge[side];
      }
      descend(face, pattern.codes[child], depth + 1, !lasting);
      start += count;
    }
  };
  faces.shapes.forEach((code, face) => {
    for (let k = 0, first = faces.offsets[face]; k < CORNER_COUNTS[code]; k++) {
      points(0)[1 << k] = faces.nodes[first + k];
      ridges(0)[k] = surface?.sideRidge[first + k] ?? -1;
    }
    descend(face, code, 0, false);
  });
  const spread = (values: Int32Array): Int32Array => new Int32Array(origins).map((face) => values[face]);
  return {
    faces: makeElements(new Uint8Array(codes), new Int32Array(corners)),
    faceBoundary: spread(faceBoundary),
    surface: surface && { ...surface, facePatch: spread(surface.facePatch), sideRidge: new Int32Array(sideRidge) },
  };
}

/** The first mesh's boundary, cut at every node on it. */
export function boundaryOf(first: Mesh, nodes: Nodes): Boundary {
  return first.dimension === 2 ? splitLines(first, nodes) : splitPolygons(first, nodes);
}
