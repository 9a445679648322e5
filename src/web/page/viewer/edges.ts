// The edges between a model's faces. No two faces share a point, so these are the sides that
// only one triangle has.

import { BufferAttribute, BufferGeometry, Vector3 } from "three";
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
