// Colours and materials. The light is baked into a picture of a lit ball, so it follows the camera.

import {
  Color,
  DataTexture,
  DoubleSide,
  EqualStencilFunc,
  IncrementStencilOp,
  LinearFilter,
  LineBasicMaterial,
  type Material,
  MeshMatcapMaterial,
  type MeshMatcapMaterialParameters,
  type Plane,
  Vector3,
} from "three";

/** As in base.css. */
export const TINTS = {
  selected: new Color("#3b82f6"),
  keep: new Color("#22b573"),
  remove: new Color("#f0625d"),
  lock: new Color("#f2a922"),
};

const LAMPS: [Vector3, number][] = [
  [new Vector3(-0.35, 0.75, 0.56), 0.62],
  [new Vector3(0.8, 0.1, 0.59), 0.2],
  [new Vector3(0, 0, 1), 0.16],
];
const AMBIENT = 0.22;

/** A square picture; `texel` is given x and y from -1 to 1, and gives RGBA from 0 to 1. */
export function picture(texel: (x: number, y: number) => number[]): DataTexture {
  const side = 64;
  const bytes = new Uint8ClampedArray(4 * side * side);
  const centred = (step: number): number => (2 * step + 1) / side - 1;
  for (let index = 0; index < side * side; index++) {
    const channels = texel(centred(index % side), centred(Math.floor(index / side)));
    bytes.set(
      channels.map((channel) => 255 * channel),
      4 * index,
    );
  }
  const texture = new DataTexture(new Uint8Array(bytes.buffer), side, side);
  texture.magFilter = texture.minFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

export const LIT_BALL = picture((x, y) => {
  const normal = new Vector3(x, y, Math.sqrt(Math.max(0, 1 - x * x - y * y))).normalize();
  const light = LAMPS.reduce(
    (sum, [direction, strength]) => sum + strength * Math.max(0, normal.dot(direction)),
    AMBIENT,
  );
  return [light, light, light, 1];
});

/** The materials of models, all cut by the same planes. */
export class Looks {
  readonly solid: Material;
  readonly measured: Material;
  /** A see-through skin is drawn twice, depth first, so that only its nearest layer shows. */
  readonly skinDepth: Material;
  readonly skin: Material;
  readonly selection: Material;
  readonly edge: Material;
  readonly skinEdge: Material;

  constructor(clippingPlanes: Plane[]) {
    // Surfaces are pushed back, so that their edges, and a skin that touches them, win.
    const surface = (push: number, more: MeshMatcapMaterialParameters = {}): Material =>
      new MeshMatcapMaterial({
        matcap: LIT_BALL,
        side: DoubleSide,
        forceSinglePass: true,
        clippingPlanes,
        polygonOffset: true,
        polygonOffsetFactor: push,
        polygonOffsetUnits: 4 * push,
        ...more,
      });
    const line = (color: string, opacity: number): Material =>
      new LineBasicMaterial({
        color,
        opacity,
        transparent: true,
        depthWrite: false,
        clippingPlanes,
      });
    this.solid = surface(1);
    this.measured = surface(1, { vertexColors: true });
    this.skinDepth = surface(0.5, { colorWrite: false });
    this.skin = surface(0.5, { color: "#4f9cff", transparent: true, opacity: 0.42 });
    this.skin.onBeforeCompile = (shader) => {
      // It has one colour, whatever those of its parts.
      shader.fragmentShader = shader.fragmentShader.replace("#include <color_fragment>", "");
    };
    this.selection = surface(0, {
      color: TINTS.selected,
      transparent: true,
      opacity: 0.3,
      depthTest: false,
      // Once for each pixel, however many layers it has.
      stencilWrite: true,
      stencilFunc: EqualStencilFunc,
      stencilZPass: IncrementStencilOp,
    });
    this.edge = line("#141b26", 0.5);
    this.skinEdge = line("#1553c7", 0.85);
  }
}
