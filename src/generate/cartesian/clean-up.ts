/** The undesirable features of De Zeeuw and Powell (1993), section 2.5, each of which is mended by splitting. */
import { inputError } from '../../errors.js';
import { type Contour, type Cut, cutOut, type Piece, type Wall } from '../../geometry/cut/cut.js';
import { nodeDistance, type Point } from '../../geometry/predicates.js';
import { triangulate } from '../../mesh/polyhedra/polygons.js';
import { cornerTurns } from '../boundary.js';
import { ALL_STEPS, type Quadtree, SIDE_STEPS } from '../quadtree.js';
import { backgroundOf } from './leaves.js';

/** A tree with the bodies cut out of it. */
export interface CutTree extends Cut {
  readonly tree: Quadtree;
  /** The leaf of each piece. */
  readonly leafOf: Int32Array;
}

/** A corner that turns by more than this many radians is a trailing edge. */
const SHARP = 2;
/** Along a wall at 45 degrees every other cell has three sides, so that rule alone would spread a level without end. */
const TRIANGLE_PASSES = 1;

/** More cells of a tree, leaves or not, would fill the JavaScript heap as they are cut. */
const MOST_CELLS = 3e6;

export function checkSize(cells: number): void {
  if (cells <= MOST_CELLS) return;
  const cause = 'the mesh would have over two million cut cells, which do not fit in memory';
  throw inputError('out-of-memory', 'generate', cause, 'Give fewer surfacePoints or refinements, or more growth');
}

function cutTree(tree: Quadtree, contours: readonly Contour[]): CutTree {
  const background = backgroundOf(tree);
  const cut = cutOut(background, contours);
  return { ...cut, tree, leafOf: Int32Array.from(cut.pieces, ({ cell }) => background.leaves[cell]) };
}

/** Rules 1 and 5, which need no geometry: jumps of over one level, and holes, which lie between finer cells. */
function smooth(tree: Quadtree): void {
  const isFiner = (leaf: number, dx: number, dy: number): boolean => {
    const other = tree.neighbour(leaf, dx, dy);
    return other >= 0 && !tree.isLeaf(other);
  };
  const isHole = (leaf: number): boolean =>
    (isFiner(leaf, 1, 0) && isFiner(leaf, -1, 0)) || (isFiner(leaf, 0, 1) && isFiner(leaf, 0, -1));
  do tree.balance(ALL_STEPS);
  while (tree.refine(isHole) > 0);
}

/** Whichever of a leaf and its neighbour is the coarser, if they differ. */
function coarserOf(tree: Quadtree, leaf: number, [dx, dy]: Point): number[] {
  const other = tree.neighbour(leaf, dx, dy);
  if (other < 0) return [];
  if (!tree.isLeaf(other)) return [leaf];
  return tree.level[other] < tree.level[leaf] ? [other] : [];
}

/** Rules 2 and 3: a jump from a cut cell to the whole cell that its wall faces. */
function jumpsOffWalls({ tree, leafOf, walls, coordinates: xy }: CutTree): number[] {
  const cutCells = new Set<number>();
  for (const { piece } of walls) for (let cell = leafOf[piece]; cell >= 0; cell = tree.parent[cell]) cutCells.add(cell);
  return walls.flatMap(({ piece, nodes: [a, b] }) => {
    const [nx, ny] = [xy[2 * a + 1] - xy[2 * b + 1], xy[2 * b] - xy[2 * a]];
    const step: Point = Math.abs(nx) > Math.abs(ny) ? [Math.sign(nx), 0] : [0, Math.sign(ny)];
    return cutCells.has(tree.neighbour(leafOf[piece], ...step)) ? [] : coarserOf(tree, leafOf[piece], step);
  });
}

/** Rule 4: a cell of three sides beside a coarser one. */
function jumpsBesideTriangles({ tree, leafOf, pieces }: CutTree): number[] {
  const wet = new Set(leafOf);
  return pieces.flatMap(({ loop }, piece) =>
    loop.length === 3
      ? SIDE_STEPS.flatMap((step) => coarserOf(tree, leafOf[piece], step)).filter(
          (leaf) => leaf !== leafOf[piece] && wet.has(leaf),
        )
      : [],
  );
}

/** Rule 6: more than two cuts. A thin edge splits cells however small they are, so those of `finest` size may stay so. */
function manyCuts({ tree, leafOf, walls, coordinates }: CutTree, finest: number): number[] {
  const wallsIn = new Map<number, Wall[]>();
  for (const wall of walls) wallsIn.set(leafOf[wall.piece], [...(wallsIn.get(leafOf[wall.piece]) ?? []), wall]);
  const facesBack = ({ nodes: [a, b] }: Wall, { nodes: [c, d] }: Wall): boolean =>
    [0, 1].reduce(
      (sum, k) =>
        sum + (coordinates[2 * b + k] - coordinates[2 * a + k]) * (coordinates[2 * d + k] - coordinates[2 * c + k]),
      0,
    ) <
    -0.1 * nodeDistance(coordinates, a, b) * nodeDistance(coordinates, c, d);
  return [...wallsIn]
    .filter(
      ([leaf, own]) => tree.sizeOf(leaf) > finest && own.some((wall) => own.some((other) => facesBack(wall, other))),
    )
    .map(([leaf]) => leaf);
}

/** Rule 7: a jump round a trailing edge. */
function jumpsAtEdges(tree: Quadtree, contours: readonly Contour[]): number[] {
  return contours.flatMap(({ curves, outer }) =>
    cornerTurns({ section: { curves }, outer }).flatMap((turn, k) => {
      const leaf = tree.locate(...curves[k].point(0));
      return turn > SHARP ? ALL_STEPS.flatMap((step) => coarserOf(tree, leaf, step)) : [];
    }),
  );
}

/** Pieces that are no simple polygon, since a whole body lies in them or only touches their rim. */
function unsound({ pieces, walls, leafOf, coordinates }: CutTree): number[] {
  const isSimple = ({ loop, holes }: Piece): boolean =>
    holes.length === 0 && new Set(Array.from(loop)).size === loop.length && !!triangulate(coordinates, loop);
  return [...new Set(walls.map(({ piece }) => piece))].filter((k) => !isSimple(pieces[k])).map((k) => leafOf[k]);
}

/** Splits and cuts until no rule is broken. Rule 8, on bodies that are too close, is met by the first sizes. */
export function cleanCut(tree: Quadtree, contours: readonly Contour[], finest: number): CutTree {
  for (let pass = 0; ; pass++) {
    checkSize(tree.count);
    smooth(tree);
    const cut = cutTree(tree, contours);
    const faulty = [
      jumpsOffWalls(cut),
      pass < TRIANGLE_PASSES ? jumpsBesideTriangles(cut) : [],
      manyCuts(cut, finest),
      jumpsAtEdges(tree, contours),
      unsound(cut),
    ].flat();
    if (faulty.length === 0) return cut;
    for (const leaf of faulty) tree.split(leaf);
  }
}
