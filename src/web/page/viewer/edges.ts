// The edges between a model's faces. No two faces share a point, so these are the sides that
// only one triangle has.

import { BufferAttribute, BufferGeometry, Triangle, Vector3 } from "three";
import type { Part } from "./glb";

/** More lines than this would hide the model, and slow every frame. */
const MOST_EDGES = 1_500_000;

const known = new WeakMap<BufferGeometry, number[]>();

/** The points of each edge, in pairs. */
function edgesOf(geometry: BufferGeometry): number[] {
  const cached = known.get(geometry);
  if (cached) return cached;
  const [index, count] = [geometry.getIndex(), geometry.getAttribute("position").count];
  const open = new Set<number>();
  for (let at = 0; index && at < index.count; at++) {
    const [from, to] = [index.getX(at), index.getX(at % 3 === 2 ? at - 2 : at + 1)];
    if (!open.delete(to * count + from)) open.add(from * count + to);
  }
  const ends = [...open].flatMap((side) => [Math.floor(side / count), side % count]);
  known.set(geometry, ends);
  return ends;
}

/** The mean distance between edges: the area of the faces over the length of their outlines. */
export function edgeSpacing(parts: Part[]): number {
  const copies = new Map<BufferGeometry, number>();
  for (const { geometry } of parts.flatMap(({ pieces }) => pieces)) {
    copies.set(geometry, (copies.get(geometry) ?? 0) + 1);
  }
  const triangle = new Triangle();
  let [area, length] = [0, 0];
  for (const [geometry, count] of copies) {
    const [points, index] = [geometry.getAttribute("position"), geometry.getIndex()];
    const set = (a = 0, b = 0, c = 0): Triangle =>
      triangle.setFromAttributeAndIndices(points, a, b, c);
    for (let at = 0; index && at < index.count; at += 3) {
      area += count * set(index.getX(at), index.getX(at + 1), index.getX(at + 2)).getArea();
    }
    const ends = edgesOf(geometry);
    for (let at = 0; at < ends.length; at += 2) {
      length += count * set(ends[at], ends[at + 1]).a.distanceTo(triangle.b);
    }
  }
  return length ? area / length : Number.POSITIVE_INFINITY;
}

/** All the edges of some parts as one geometry, since a call for each part would be slow. */
export function placedEdges(parts: Part[]): BufferGeometry {
  const pieces = parts.flatMap(({ matrix, pieces }) =>
    pieces.map(({ geometry }) => ({ matrix, geometry, ends: edgesOf(geometry) })),
  );
  const total = pieces.reduce((sum, { ends }) => sum + ends.length, 0);
  const shown = total / 2 <= MOST_EDGES ? pieces : [];
  const [coordinates, point] = [new Float32Array(shown.length && 3 * total), new Vector3()];
  let offset = 0;
  for (const { matrix, geometry, ends } of shown) {
    const points = geometry.getAttribute("position");
    for (const end of ends) {
      point.fromBufferAttribute(points, end).applyMatrix4(matrix).toArray(coordinates, offset);
      offset += 3;
    }
  }
  return new BufferGeometry().setAttribute("position", new BufferAttribute(coordinates, 3));
}
