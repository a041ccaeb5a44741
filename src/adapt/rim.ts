import type { BoundaryGeometry } from '../mesh/mesh.js';
import { removeNode, restoreDelaunay } from './clearing.js';
import { nextEdge, previousEdge } from './half-edges.js';
import { ACROSS, ALONG, AXIS_X, AXIS_Y, LAYERED, SAMPLE } from './metric-field.js';
import { ON_RIM, THIN, type Workpiece } from './workpiece.js';

/** The metric length of the sides of a square as large as two unit triangles. Its diagonal is still under √2. */
export const SQUARE_SIDE = Math.sqrt(Math.sqrt(3) / 2);
/** Whatever the metric, an edge spans at most this much of a curve's turning, in radians. */
const MAX_TURN = Math.PI / 6;
/** An old node that is within this many edges of where a new one should go stands in for it. */
const SNAP = 0.03;

/** A point on the curve over an old face, and the number of new edges that lead up to it from the start of its run. */
interface Mark {
  readonly face: number;
  readonly parameter: number;
  readonly edges: number;
}

/** Divides the boundary anew, in equal metric lengths between corners. Segment f must still be the whole of face f. */
export class RimDivider {
  private readonly mesh: Workpiece;
  private readonly geometry: BoundaryGeometry;

  constructor(mesh: Workpiece, geometry: BoundaryGeometry) {
    this.mesh = mesh;
    this.geometry = geometry;
  }

  /** `free` marks the faces that may change. */
  divide(free: Uint8Array): void {
    // A node at which the rim meets itself is in more than one fan of triangles, and must stay.
    const fans = new Uint8Array(this.mesh.nodes);
    for (const { edge } of this.mesh.segments) if (edge >= 0) fans[this.mesh.corners[edge]]++;
    const { faceCurve, parameters } = this.geometry;
    const { next, previous, mesh: old } = this.mesh.field.locator.outline;
    const continues = (face: number): boolean => {
      const before = previous[face];
      const sameCurve = faceCurve[face] === faceCurve[before] && parameters[2 * face] === parameters[2 * before + 1];
      const sameName = old.faceBoundary[face] === old.faceBoundary[before];
      return free[face] + free[before] === 2 && sameCurve && sameName && fans[old.faces.nodes[2 * face]] === 1;
    };
    let leaving: number[] = [];
    for (let first = 0; first < free.length; first++) {
      if (!free[first] || continues(first)) continue;
      const run = [first];
      for (let face = next[first]; continues(face); face = next[face]) run.push(face);
      for (const face of this.divideRun(run)) leaving.push(old.faces.nodes[2 * face]);
    }
    // Every other one at a time, so that the polygon stays near the curve.
    for (let round = 0; round < 24 && leaving.length > 0; round++) {
      leaving = leaving.filter((node, k) => (k + round) % 2 === 1 || !this.remove(node));
    }
  }

  /** Inserts the new nodes of a run of faces, and gives the faces whose first nodes are no longer wanted. */
  private divideRun(run: number[]): number[] {
    const marks = this.measure(run);
    const total = marks[marks.length - 1].edges;
    // With a node between its corners, a short side can show sizes that the corners do not.
    const fewer = Math.max(2, Math.floor(total));
    const count = total * total > fewer * (fewer + 1) ? fewer + 1 : fewer;
    const spacing = total / count;
    const unwanted: number[] = [];
    let node = 1;
    for (let first = 0, last = 0; first < marks.length; first = ++last) {
      const { face } = marks[first];
      const wanted: number[] = [];
      while (marks[last + 1]?.face === face) last++;
      if (first > 0 && node < count && node * spacing < marks[first].edges + SNAP * spacing) node++;
      else if (first > 0) unwanted.push(face);
      for (let k = first; node < count && (node + SNAP) * spacing < marks[last].edges; node++) {
        while (marks[k + 1].edges < node * spacing) k++;
        const share = (node * spacing - marks[k].edges) / (marks[k + 1].edges - marks[k].edges);
        wanted.push(marks[k].parameter + share * (marks[k + 1].parameter - marks[k].parameter));
      }
      this.insertAll(face, wanted);
    }
    return unwanted;
  }

  private measure(run: number[]): Mark[] {
    const { mesh } = this;
    const { curves, faceCurve, parameters } = this.geometry;
    const marks: Mark[] = [];
    let edges = 0;
    const integrate = (face: number, from: number, to: number, depth: number): void => {
      const middle = (from + to) / 2;
      const curve = curves[faceCurve[face]];
      const [x, y] = curve.tangent(middle);
      this.probe(face, middle);
      const at = SAMPLE * mesh.probe;
      const side = mesh.isStretched(mesh.probe) ? SQUARE_SIDE : 1;
      const speed = Math.sqrt(x * x + y * y);
      const curvature = Math.abs(curve.curvature(middle)) || 0;
      const [across, along] = [mesh.samples[at + ACROSS], mesh.samples[at + ALONG]];
      const wanted = mesh.samples[at + LAYERED] ? along : speed / Math.sqrt(mesh.squaredAt(mesh.probe, x, y));
      let size = Math.min(side * wanted, MAX_TURN / curvature);
      if (mesh.samples[at + LAYERED]) size = this.narrowToColumn(face, size, curvature);
      const count = speed > 0 ? (Math.abs(to - from) * speed) / size : 0;
      // A size that falls steeply to one end of the piece does not show in its middle.
      const steep = [from, to].some((end) => {
        this.probe(face, end);
        return mesh.samples[at + ACROSS] < 0.7 * across || mesh.samples[at + ALONG] < 0.7 * along;
      });
      if ((count > 1 || steep) && depth < 30) {
        integrate(face, from, middle, depth + 1);
        integrate(face, middle, to, depth + 1);
        return;
      }
      edges += count;
      marks.push({ face, parameter: to, edges });
    };
    for (const face of run) {
      marks.push({ face, parameter: parameters[2 * face], edges });
      integrate(face, parameters[2 * face], parameters[2 * face + 1], 0);
    }
    return marks;
  }

  /** No column can start within the thin layers, so the wall's spacing at the probe must serve them all. */
  private narrowToColumn(face: number, wallSize: number, curvature: number): number {
    const { mesh } = this;
    const { xy, samples, probe } = mesh;
    const at = SAMPLE * probe;
    const [x, y, ux, uy] = [xy[2 * probe], xy[2 * probe + 1], samples[at + AXIS_X], samples[at + AXIS_Y]];
    const inwards = Math.sign(mesh.field.locator.outline.alignment(face, uy, -ux));
    let size = wallSize;
    for (let height = 0; samples[at + LAYERED] && samples[at + ACROSS] < (THIN * size * size * curvature) / 8; ) {
      height += Math.max(4 * samples[at + ACROSS], height);
      mesh.probeAt(x + inwards * height * ux, y + inwards * height * uy, probe, height);
      size = Math.min(size, samples[at + ALONG]);
    }
    return size;
  }

  private probe(face: number, parameter: number): void {
    const { field, xy, samples, probe } = this.mesh;
    const { outline } = field.locator;
    const [x, y] = this.geometry.curves[this.geometry.faceCurve[face]].point(parameter);
    xy[2 * probe] = x;
    xy[2 * probe + 1] = y;
    outline.project(face, x, y);
    field.sampleFace(face, outline.fraction, samples, SAMPLE * probe);
  }

  /** Middle first, so that each node lies near the edge that it splits. One that is refused is tried again later. */
  private insertAll(segment: number, parameters: number[]): void {
    for (let tried = 0; tried < parameters.length; tried++) {
      const k = ((parameters.length >> 1) + tried) % parameters.length;
      const beyond = this.insert(segment, parameters[k]);
      if (beyond < 0) continue;
      this.insertAll(beyond, parameters.slice(k + 1));
      this.insertAll(segment, parameters.slice(0, k));
      return;
    }
  }

  /** Gives the new segment beyond the node, or -1 if another boundary or a frozen cell stands in the curve's way. */
  private insert(number: number, parameter: number): number {
    const { mesh } = this;
    const segment = mesh.segments[number];
    this.probe(segment.face, parameter);
    for (let flips = 0; ; flips++) {
      const { edge } = segment;
      const clearsStart = mesh.isUpright(mesh.corners[edge], mesh.probe, mesh.apex(edge));
      if (clearsStart && mesh.isUpright(mesh.probe, mesh.end(edge), mesh.apex(edge))) break;
      const sides = clearsStart ? [nextEdge(edge), previousEdge(edge)] : [previousEdge(edge), nextEdge(edge)];
      const side = sides.find((other) => mesh.canFlip(other));
      if (flips === 50 || side === undefined) return -1;
      mesh.flip(side);
    }
    const node = mesh.moveToProbe(mesh.addNode(0, 0));
    const beyond = mesh.segments.push({ edge: -1, face: segment.face, from: parameter, to: segment.to }) - 1;
    segment.to = parameter;
    mesh.pinned[node] = ON_RIM;
    mesh.splitEdge(segment.edge, node, beyond);
    this.settle(node);
    return beyond;
  }

  private remove(node: number): boolean {
    const { mesh } = this;
    const count = mesh.gather(node);
    const after = mesh.segments[~mesh.twins[mesh.ring[0]]];
    const before = mesh.segments[~mesh.twins[previousEdge(mesh.ring[count - 1])]];
    if (!removeNode(mesh, node)) return false;
    before.to = after.to;
    this.settle(mesh.end(before.edge));
    return true;
  }

  private settle(node: number): void {
    const { mesh } = this;
    const pending: number[] = [];
    for (let k = mesh.gather(node) - 1; k >= 0; k--) pending.push(mesh.ring[k], nextEdge(mesh.ring[k]));
    restoreDelaunay(mesh, pending);
  }
}
