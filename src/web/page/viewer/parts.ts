// One model's parts on the graphics card, keyed by component path and drawn in one call.

import {
  BatchedMesh,
  Box3,
  type BufferGeometry,
  Color,
  Group,
  LineSegments,
  type Material,
  Mesh,
  type Raycaster,
  type Vector3,
} from "three";
import { edgeSpacing, placedEdges } from "./edges";
import type { Part } from "./glb";

/** How much of a part's own colour shows through a tint. */
const OWN_COLOUR = 0.12;
/** A larger selection is plain to see without being drawn through what covers it. */
const MOST_SHOWN_THROUGH = 100;
/** Black parts are lifted to this, or their shape would not show. */
const DARKEST = 0.12;

interface Placed extends Part {
  /** In the batch, for each piece. */
  instances: number[];
  bounds: Box3;
}

export class Parts {
  readonly surfaces: BatchedMesh;
  readonly edges: LineSegments;
  readonly edgeSpacing: number;
  /** The selected parts again, to be drawn over everything. */
  readonly selection = new Group();
  readonly bounds = new Box3();
  private readonly byPath = new Map<string, Placed>();
  private readonly pathOfInstance: string[] = [];

  constructor(parts: Part[]) {
    const pieces = parts.flatMap((part) => part.pieces);
    const distinct = [...new Set(pieces.map((piece) => piece.geometry))];
    const total = (count: (each: BufferGeometry) => number): number =>
      distinct.reduce((sum, each) => sum + count(each), 0);
    this.surfaces = new BatchedMesh(
      pieces.length,
      total((each) => each.getAttribute("position").count),
      total((each) => each.getIndex()?.count ?? 0),
    );
    this.surfaces.sortObjects = false;
    this.surfaces.perObjectFrustumCulled = false;
    const numbers = new Map(distinct.map((each) => [each, this.surfaces.addGeometry(each)]));
    for (const part of parts) {
      const placed: Placed = { ...part, instances: [], bounds: new Box3() };
      for (const { geometry } of part.pieces) {
        const instance = this.surfaces.addInstance(numbers.get(geometry) ?? 0);
        this.surfaces.setMatrixAt(instance, part.matrix);
        this.pathOfInstance[instance] = part.path;
        placed.instances.push(instance);
        placed.bounds.union(geometry.boundingBox?.clone().applyMatrix4(part.matrix) ?? new Box3());
      }
      this.byPath.set(part.path, placed);
      this.bounds.union(placed.bounds);
    }
    this.edges = new LineSegments(placedEdges(parts));
    this.edgeSpacing = edgeSpacing(parts);
    this.paint(() => undefined);
  }

  get paths(): string[] {
    return [...this.byPath.keys()];
  }

  boundsOf(paths: string[]): Box3[] {
    return paths.flatMap((path) => this.byPath.get(path)?.bounds ?? []);
  }

  paint(tintOf: (path: string) => Color | undefined): void {
    const shown = new Color();
    for (const { path, pieces, instances } of this.byPath.values()) {
      const tint = tintOf(path);
      pieces.forEach(({ colour }, at) => {
        shown.copy(colour).addScalar(Math.max(0, DARKEST - Math.max(...colour)));
        this.surfaces.setColorAt(
          instances[at] ?? 0,
          tint ? shown.lerp(tint, 1 - OWN_COLOUR) : shown,
        );
      });
    }
  }

  showThrough(paths: string[], material: Material): void {
    this.selection.clear();
    if (paths.length > MOST_SHOWN_THROUGH) return;
    for (const part of paths.flatMap((path) => this.byPath.get(path) ?? [])) {
      for (const { geometry } of part.pieces) {
        const mesh = new Mesh(geometry, material);
        mesh.applyMatrix4(part.matrix);
        this.selection.add(mesh);
      }
    }
  }

  /** The first part along a ray, at a point that `isShown`. */
  pick(ray: Raycaster, isShown: (point: Vector3) => boolean): string | undefined {
    const hit = ray.intersectObject(this.surfaces).find(({ point }) => isShown(point));
    return hit?.batchId === undefined ? undefined : this.pathOfInstance[hit.batchId];
  }

  dispose(): void {
    this.surfaces.dispose();
    this.edges.geometry.dispose();
    for (const { pieces } of this.byPath.values()) {
      for (const { geometry } of pieces) geometry.dispose();
    }
  }
}
