import { describe, expect, it } from 'vitest';
import { balance } from '../../../src/generate/tritree/balance.js';
import { cellWithKey, keyOf } from '../../../src/generate/tritree/keys.js';
import { triTreeOf } from '../../../src/generate/tritree/public.js';
import { rootedIn } from '../../../src/generate/tritree/rooted.js';
import { TreeSearch } from '../../../src/generate/tritree/search.js';
import { NONE, TriTree } from '../../../src/generate/tritree/tree.js';
import { checkMesh } from '../../../src/mesh/check.js';
import { locate } from '../../../src/mesh/locate.js';
import { cornersOf, meanPoint, nodeCount } from '../../../src/mesh/mesh.js';
import { boxMesh, seededRandom } from '../../support/meshes.js';
import { innerAngles, regularSimplex } from '../../support/tritree.js';

const marksOf = ({ mesh }, mark) => Array.from(mesh.cells.shapes, (_, cell) => mark(cell, mesh));
const centreOf = (cell, mesh) => meanPoint(mesh, cornersOf(mesh.cells, cell));
const uniform = (mesh, depth) => {
  const { tree } = rootedIn(mesh);
  return tree.grow((cell) => tree.levels[cell] < depth);
};

/** The meshes from splitting the cell that holds a point, again and again. */
function towards(mesh, point, depth) {
  const steps = [rootedIn(mesh)];
  for (let level = 0; level < depth; level++) {
    const { cell } = locate(steps[level].mesh, point);
    steps.push(steps[level].adapt(marksOf(steps[level], (own) => Number(own === cell))));
  }
  return steps;
}

function pointIn(tree, cell, random) {
  const shares = Array.from(tree.cornersOf(cell), () => 0.01 + random());
  const total = shares.reduce((sum, share) => sum + share);
  const points = Array.from(tree.cornersOf(cell), (node) => tree.nodes.point(node));
  return Array.from(points[0], (_, d) => shares.reduce((sum, share, k) => sum + (share * points[k][d]) / total, 0));
}

describe('shapes', () => {
  it('has only angles of 30, 60 and 90 degrees in 2D, whatever is refined', () => {
    const random = seededRandom(1);
    let own = towards(regularSimplex(2), [0.41, 0.23], 20).at(-1);
    for (let round = 0; round < 5; round++) own = own.adapt(marksOf(own, () => Math.sign(random() - 0.85)));
    const { valid, quality } = checkMesh(own.mesh);
    expect(valid).toBe(true);
    expect(innerAngles(own.mesh).cells).toBeGreaterThan(1000);
    expect(innerAngles(own.mesh).odd).toBe(0);
    expect([quality.minAngle, quality.maxAngle]).toEqual([expect.closeTo(30, 5), expect.closeTo(90, 5)]);
  });

  it('keeps two shapes of tetrahedron: the regular one, and a quarter of an octahedron', () => {
    const tree = uniform(regularSimplex(3), 4);
    const shapesAt = Array.from({ length: 5 }, () => new Set());
    for (let cell = 0; cell < tree.count; cell++) {
      const points = Array.from(tree.cornersOf(cell), (node) => tree.nodes.point(node));
      const squares = tree.pattern.edges.map(([i, j]) =>
        points[i].reduce((sum, x, d) => sum + (x - points[j][d]) ** 2, 0),
      );
      shapesAt[tree.levels[cell]].add(`${squares.map((x) => (x * 4 ** tree.levels[cell]) / 8).sort()}`);
    }
    for (const shapes of shapesAt.slice(1)) expect([...shapes].sort()).toEqual(['1,1,1,1,1,1', '1,1,1,1,1,2']);
  });

  it.each([
    ['a regular root', regularSimplex(3), [0.13, -0.21, 0.07]],
    ['distorted roots', boxMesh({ dimension: 3, size: 2, jitter: 0.2 }), [0.43, 0.37, 0.58]],
  ])('has closed 3D cells no worse at depth 20 than at depth 3, from %s', (_, mesh, point) => {
    const steps = towards(mesh, point, 20);
    const deep = checkMesh(steps.at(-1).mesh);
    expect(Math.max(...steps.at(-1).tree.levels)).toBe(20);
    expect(deep.valid).toBe(true);
    expect(deep.volume).toBeCloseTo(checkMesh(mesh).volume, 12);

    let shallow = rootedIn(mesh);
    const random = seededRandom(2);
    const chances = [1, 1, mesh.cells.shapes.length > 1 ? 0.01 : 0.05];
    for (const chance of chances) shallow = shallow.adapt(marksOf(shallow, () => Number(random() < chance)));
    const { quality } = checkMesh(shallow.mesh);
    expect(deep.quality.minAngle).toBeGreaterThan(quality.minAngle - 1e-6);
    expect(deep.quality.maxAspectRatio).toBeLessThan(quality.maxAspectRatio + 1e-6);
  });
});

describe.each([2, 3])('in %dD', (dimension) => {
  const random = seededRandom(dimension);
  const box = boxMesh({ dimension, size: 2, jitter: 0.2 });

  it('stays conforming and keeps its volume under any marks, and coarsens back to its roots', () => {
    let own = triTreeOf(box);
    for (let round = 0; round < 8 - 1.5 * dimension; round++) {
      own = own.adapt(marksOf(own, () => (random() < 0.24 / (dimension - 1) ** 2 ? 1 : random() < 0.8 ? -1 : 0)));
      expect(checkMesh(own.mesh)).toMatchObject({ problems: [], volume: expect.closeTo(1, 12) });
    }
    expect(nodeCount(own.mesh)).toBeGreaterThan(5 * nodeCount(box));
    for (let round = 0; round < 5; round++) own = own.adapt(marksOf(own, () => -1));
    expect(own.mesh.coordinates).toEqual(box.coordinates);
    expect(own.mesh.cells.shapes).toEqual(box.cells.shapes);
  });

  it('refines locally, and changes nothing without marks', () => {
    const steps = towards(box, [0.43, 0.37, 0.58].slice(0, dimension), 14);
    const counts = steps.map(({ mesh }) => mesh.cells.shapes.length);
    expect(counts[14] - counts[10]).toBeLessThan(2 * (counts[10] - counts[6]));
    expect(steps[14].adapt(marksOf(steps[14], () => 0)).tree.save()).toEqual(steps[14].tree.save());
  });

  it('locates a point in a number of steps that is logarithmic in the leaves', () => {
    for (let depth = 1; depth <= 14 - 3 * dimension; depth++) {
      const tree = uniform(regularSimplex(dimension), depth);
      const [search, leaves] = [new TreeSearch(tree), tree.leaves()];
      for (let k = 0; k < 200; k++) {
        const leaf = leaves[Math.floor(random() * leaves.length)];
        expect(search.locate(pointIn(tree, leaf, random))).toBe(leaf);
      }
      expect(search.steps / 200).toBeCloseTo(1 + Math.log2(leaves.length) / dimension, 9);
    }
  });

  it('locates among many roots in steps that are logarithmic in those', () => {
    const [few, some, many] = (dimension === 2 ? [4, 16, 64] : [4, 8, 16]).map((size) => {
      const tree = uniform(boxMesh({ dimension, size }), 1);
      const search = new TreeSearch(tree);
      for (let k = 0; k < 300; k++) {
        const leaf = tree.rootCount + Math.floor(random() * (tree.count - tree.rootCount));
        expect(search.locate(pointIn(tree, leaf, random))).toBe(leaf);
      }
      return search.steps / 300;
    });
    expect(many - some).toBeLessThan(1.25 * (some - few));
    expect(many).toBeLessThan(45);
  });

  it('finds the neighbours that shared corners give', () => {
    const { tree } = towards(box, [0.43, 0.37, 0.58].slice(0, dimension), 4).at(-1);
    const search = new TreeSearch(tree);
    const sideOf = (cell, corner) =>
      `${tree
        .cornersOf(cell)
        .filter((_, k) => k !== corner)
        .sort()}`;
    const users = new Map();
    const sides = [...Array(tree.count).keys()].flatMap((cell) =>
      [...Array(dimension + 1).keys()].map((k) => [cell, k]),
    );
    for (const side of sides) users.set(sideOf(...side), [...(users.get(sideOf(...side)) ?? []), side[0]]);
    for (const [cell, corner] of sides) {
      const twin = users.get(sideOf(cell, corner)).find((other) => other !== cell);
      const found = search.neighbour(cell, corner);
      const points = Array.from(tree.cornersOf(cell), (node) => tree.nodes.point(node)).toSpliced(corner, 1);
      const isOuter = points[0].some((x, d) => x % 1 === 0 && points.every((point) => point[d] === x));
      if (twin !== undefined || isOuter) expect(found).toBe(twin ?? NONE);
      else expect([tree.isLeaf(found), tree.levels[found]]).toEqual([true, tree.levels[cell] - 1]);
    }
  });

  it('finds every cell again by its key, in the tree that its saved form gives', () => {
    const { tree } = towards(box, [0.43, 0.37, 0.58].slice(0, dimension), 5).at(-1);
    const again = balance(TriTree.restore(tree.roots, tree.save()));
    expect([again.count, again.nodes.count]).toEqual([tree.count, tree.nodes.count]);
    for (let cell = 0; cell < tree.count; cell++) {
      const { root, key } = keyOf(tree, cell);
      expect(again.centreOf(cellWithKey(again, root, key))).toEqual(tree.centreOf(cell));
    }
  });
});

it('has the keys of Hu, Greaves and Wu: cell 121 is at level 3, and its parent is 21', () => {
  const tree = uniform(regularSimplex(2), 4);
  const cell = cellWithKey(tree, 0, 121n);
  expect([tree.levels[cell], keyOf(tree, tree.parents[cell]).key]).toEqual([3, 21n]);
});

it('keeps triangles that share only a corner within one level', () => {
  const { tree } = towards(regularSimplex(2), [0.4999, 0.0001], 10).at(-1);
  const levelsAt = Array.from({ length: tree.nodes.count }, () => []);
  for (const leaf of tree.leaves()) for (const node of tree.cornersOf(leaf)) levelsAt[node].push(tree.levels[leaf]);
  expect(Math.max(...levelsAt.map((levels) => Math.max(...levels) - Math.min(...levels)))).toBe(1);
});

it('shows cells to the library, and refuses what is not its own', () => {
  const first = triTreeOf(regularSimplex(2));
  const own = first.adapt(marksOf(first, (cell, mesh) => Number(centreOf(cell, mesh)[1] > 0)));
  const middle = own.locate([0.5, 0.3]);
  expect(middle).toMatchObject({ root: 0, key: 4n, level: 1 });
  expect(own.neighbours(middle).map(({ key }) => key)).toEqual([1n, 2n, 3n]);
  expect(own.locate([2, 2])).toBeUndefined();
  expect(() => own.locate([0.5])).toThrow('point: it has 1 numbers. Give 2.');
  expect(() => own.neighbours({ root: 0, key: 24n })).toThrow('root 0 has no key 24');
  expect(() => own.adapt([1])).toThrow('marks: it has 1 numbers. Give 4.');
  expect(() => triTreeOf(boxMesh({ shape: 'mixed' }))).toThrow('roots must all be triangles');
});
