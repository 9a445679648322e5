// The section plane, and the faces that it makes where it cuts solids.
//
// Behind the plane, a line of sight that starts in material meets more back faces than front faces.
// The stencil buffer counts both, and the plane is drawn where they differ.

import {
  BackSide,
  type Box3,
  DecrementWrapStencilOp,
  DoubleSide,
  FrontSide,
  IncrementWrapStencilOp,
  Mesh,
  MeshBasicMaterial,
  NotEqualStencilFunc,
  Plane,
  PlaneGeometry,
  type Side,
  type StencilOp,
  Vector3,
  ZeroStencilOp,
} from "three";

export interface Cut {
  axis: 0 | 1 | 2;
  /** How far through the model, from 0 to 1. */
  share: number;
  /** Whether the side of the higher coordinates is the one that stays. */
  flipped: boolean;
}

/** Keeps the plane off faces that lie at a round share of the model, as a share of its size. */
const ASIDE = 1e-4;

const HATCHING = "if (mod(gl_FragCoord.x - gl_FragCoord.y, 8.0) < 1.0) diffuseColor.rgb *= 0.6;";

export class Section {
  /** Empty while nothing is cut. Materials share this list. */
  readonly planes: Plane[] = [];
  readonly counters = [
    this.counter(BackSide, IncrementWrapStencilOp),
    this.counter(FrontSide, DecrementWrapStencilOp),
  ];
  /** It clears the count as it is drawn. */
  readonly cap = new Mesh(
    new PlaneGeometry(),
    new MeshBasicMaterial({
      side: DoubleSide,
      stencilWrite: true,
      stencilFunc: NotEqualStencilFunc,
      stencilZPass: ZeroStencilOp,
      stencilZFail: ZeroStencilOp,
    }),
  );

  constructor() {
    this.cap.material.onBeforeCompile = (shader) => {
      shader.fragmentShader = shader.fragmentShader.replace("#include <color_fragment>", HATCHING);
    };
  }

  set(cut: Cut | undefined, bounds: Box3): void {
    this.planes.length = 0;
    if (!cut || bounds.isEmpty()) return;
    const along = new Vector3().lerpVectors(bounds.min, bounds.max, cut.share + ASIDE);
    const through = bounds.getCenter(new Vector3());
    through.setComponent(cut.axis, along.getComponent(cut.axis));
    const normal = new Vector3().setComponent(cut.axis, cut.flipped ? 1 : -1);
    this.planes.push(new Plane().setFromNormalAndCoplanarPoint(normal, through));
    this.cap.position.copy(through);
    this.cap.quaternion.setFromUnitVectors(new Vector3(0, 0, 1), normal);
    this.cap.scale.setScalar(2 * bounds.min.distanceTo(bounds.max));
  }

  shows(point: Vector3): boolean {
    return this.planes.every((plane) => plane.distanceToPoint(point) >= 0);
  }

  private counter(side: Side, stencilZPass: StencilOp): MeshBasicMaterial {
    return new MeshBasicMaterial({
      side,
      clippingPlanes: this.planes,
      colorWrite: false,
      depthWrite: false,
      depthTest: false,
      stencilWrite: true,
      stencilZPass,
    });
  }
}
