// Routes to try the check with, which also show how routes are written.

import { Box3, Vector3 } from "three";
import type { Part } from "./glb";

/** As JSON: one cable over some parts, and one through a corner near their middle. */
export function sampleRoutes(parts: Part[]): string {
  const points = parts.flatMap(({ matrix, pieces }) =>
    pieces.map(({ geometry }) =>
      new Vector3().fromBufferAttribute(geometry.getAttribute("position"), 0).applyMatrix4(matrix),
    ),
  );
  const bounds = new Box3();
  for (const { matrix, pieces } of parts) {
    for (const { geometry } of pieces) {
      bounds.union(geometry.boundingBox?.clone().applyMatrix4(matrix) ?? bounds);
    }
  }
  const [size, middle] = [bounds.getSize(new Vector3()), bounds.getCenter(new Vector3())];
  const hit = points.reduce((best, other) =>
    other.distanceTo(middle) < best.distanceTo(middle) ? other : best,
  );
  const radius = Number((size.length() / 300).toPrecision(1));
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(radius)));
  const route = (name: string, height: number, shares: number[]): string => {
    const corners = shares.map((share) => [hit.x, bounds.min.y + share * size.y, height]);
    const rounded = corners.map((corner) => corner.map((each) => Number(each.toFixed(decimals))));
    return JSON.stringify({ name, radius, gap: radius, points: rounded });
  };
  const over = route("over", bounds.max.z + 4 * radius, [-0.1, 1.1]);
  return `{"routes": [\n${over},\n${route("through", hit.z, [-0.3, -0.15, 1.15, 1.3])}\n]}`;
}
