// Routes as tubes, red where they come too close, with a ring on each violation.

import {
  BufferGeometry,
  Color,
  CylinderGeometry,
  Group,
  InstancedMesh,
  Matrix4,
  MeshMatcapMaterial,
  Points,
  PointsMaterial,
  Quaternion,
  SphereGeometry,
  Vector3,
} from "three";
import type { Clearance, Route } from "../api/types";
import { LIT_BALL, picture, TINTS } from "./looks";

/** A cable is drawn at least this thick, as a share of the model's size. */
const THINNEST = 1.5e-3;
const RED = new Color("#e11d2e");

const TUBE = new CylinderGeometry(1, 1, 1, 14, 1, true);
const JOINT = new SphereGeometry(1, 14, 8);
const JACKET = new MeshMatcapMaterial({ matcap: LIT_BALL });
const RING = new PointsMaterial({
  map: picture((x, y) => {
    const radius = Math.hypot(x, y);
    const isRed = Math.abs(radius - 0.74) < 0.13;
    return [...(isRed ? [0.76, 0.01, 0.03] : [1, 1, 1]), Number(Math.abs(radius - 0.74) < 0.23)];
  }),
  size: 22,
  sizeAttenuation: false,
  transparent: true,
  depthTest: false,
});

export class Cables extends Group {
  private readonly tubes: InstancedMesh;
  private readonly joints: InstancedMesh;
  private readonly rings: Points;

  /** `findings` has an entry for each route. */
  constructor(routes: Route[], findings: (Clearance | null)[], diagonal: number) {
    super();
    const segments = routes.flatMap(({ points, radius = 0 }, route) => {
      const tooClose = new Set(findings[route]?.violations.map(({ segment }) => segment));
      return points.slice(1).map((to, index) => ({
        from: new Vector3(...(points[index] ?? to)),
        to: new Vector3(...to),
        radius: Math.max(radius, THINNEST * diagonal),
        colour: tooClose.has(index) ? RED : TINTS.keep,
      }));
    });
    this.tubes = new InstancedMesh(TUBE, JACKET, segments.length);
    this.joints = new InstancedMesh(JOINT, JACKET, 2 * segments.length);
    const [matrix, turn, up] = [new Matrix4(), new Quaternion(), new Vector3(0, 1, 0)];
    segments.forEach(({ from, to, radius, colour }, index) => {
      turn.setFromUnitVectors(up, to.clone().sub(from).normalize());
      const size = new Vector3(radius, from.distanceTo(to), radius);
      this.tubes.setMatrixAt(index, matrix.compose(from.clone().lerp(to, 0.5), turn, size));
      this.tubes.setColorAt(index, colour);
      [from, to].forEach((end, which) => {
        matrix.compose(end, turn, size.setScalar(radius));
        this.joints.setMatrixAt(2 * index + which, matrix);
        this.joints.setColorAt(2 * index + which, colour);
      });
    });
    const places = findings.flatMap((each) => each?.violations ?? []);
    const marked = new BufferGeometry().setFromPoints(places.map(({ at }) => new Vector3(...at)));
    this.rings = new Points(marked, RING);
    this.add(this.tubes, this.joints, this.rings);
  }

  dispose(): void {
    for (const each of [this.tubes, this.joints, this.rings.geometry]) each.dispose();
  }
}
