// The one camera that all panes share: a parallel projection with z up, as in a CAD system.

import { Box3, OrthographicCamera, Sphere, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const HOME = new Vector3(0.5, -0.71, 0.5);
/** The eye's distance and the depth that it sees, in radii of the model. */
const [DISTANCE, DEPTH] = [6, 14];
const FILL = 0.86;
/** What one press of a key does: radians, pixels, and a factor. */
const [TURN, SHIFT, ZOOM] = [Math.PI / 18, 40, 0.8];
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export class Camera {
  readonly eye = new OrthographicCamera();
  private readonly target = new Vector3();
  private radius = 1;
  private aspect = 1;

  constructor(private readonly onChange: () => void) {
    this.eye.up.set(0, 0, 1);
  }

  /** Lets the pointer and the keys move the camera from a pane. Gives what undoes that. */
  attach(pane: HTMLElement, onMove: () => void): () => void {
    const controls = new OrbitControls(this.eye, pane);
    controls.target = this.target;
    controls.zoomToCursor = true;
    controls.update();
    controls.addEventListener("change", () => {
      onMove();
      this.onChange();
    });
    const onKey = (event: KeyboardEvent): void => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const arrow = ARROWS[event.key];
      if (arrow && event.shiftKey) controls.pan(-SHIFT * arrow[0], -SHIFT * arrow[1]);
      else if (arrow?.[0]) controls.rotateLeft(-TURN * arrow[0]);
      else if (arrow) controls.rotateUp(-TURN * arrow[1]);
      else if (["+", "="].includes(event.key)) controls.dollyIn(ZOOM);
      else if (event.key === "-") controls.dollyOut(ZOOM);
      else return;
      event.preventDefault();
    };
    pane.addEventListener("keydown", onKey);
    return () => {
      pane.removeEventListener("keydown", onKey);
      controls.dispose();
    };
  }

  setAspect(aspect: number): void {
    this.aspect = aspect;
    // The shorter side always shows the same length, so a model stays whole when a pane is added.
    const [width, height] = [Math.max(aspect, 1), Math.max(1 / aspect, 1)];
    Object.assign(this.eye, {
      left: -this.radius * width,
      right: this.radius * width,
      top: this.radius * height,
      bottom: -this.radius * height,
      near: 0,
      far: DEPTH * this.radius,
    });
    this.eye.updateProjectionMatrix();
  }

  /** Takes the scale of a new model, and looks at it from the usual side. */
  reset(bounds: Box3): void {
    this.radius = bounds.getBoundingSphere(new Sphere()).radius;
    this.eye.position.copy(this.target).add(HOME);
    this.eye.lookAt(this.target);
    this.setAspect(this.aspect);
  }

  /** Frames some boxes, without turning. `room` is how many times their size the view spans. */
  frame(boxes: Box3[], room = 1): void {
    const [seen, toEye] = [new Box3(), this.eye.quaternion.clone().invert()];
    for (const { min, max } of boxes) {
      for (let bits = 0; bits < 8; bits++) {
        const [x, y, z] = [bits & 1 ? max : min, bits & 2 ? max : min, bits & 4 ? max : min];
        seen.expandByPoint(new Vector3(x.x, y.y, z.z).applyQuaternion(toEye));
      }
    }
    if (seen.isEmpty()) return;
    const size = seen.getSize(new Vector3()).multiplyScalar(room / 2);
    seen.getCenter(this.target).applyQuaternion(this.eye.quaternion);
    const back = new Vector3(0, 0, DISTANCE * this.radius).applyQuaternion(this.eye.quaternion);
    this.eye.position.copy(this.target).add(back);
    this.eye.zoom = FILL * Math.min(this.eye.right / size.x, this.eye.top / size.y);
    this.eye.updateProjectionMatrix();
    this.onChange();
  }
}
