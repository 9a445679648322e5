// Reads the server's GLB files back into the model's own axes: millimetres, with z up.

import { type BufferGeometry, Color, Matrix4, Mesh, type Object3D } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

export const MILLIMETRES_PER_METRE = 1000;

/** The faces of a part that have one colour. */
export interface Piece {
  geometry: BufferGeometry;
  colour: Color;
}

/** One placed part. Instances share their pieces' geometry. */
export interface Part {
  path: string;
  matrix: Matrix4;
  pieces: Piece[];
}

export async function readGlb(content: ArrayBuffer): Promise<Part[]> {
  const { scene } = await new GLTFLoader().parseAsync(content, "");
  scene.rotation.x = Math.PI / 2;
  scene.scale.setScalar(MILLIMETRES_PER_METRE);
  scene.updateMatrixWorld();
  const parts = new Map<string, Part>();
  scene.traverse((object) => {
    if (!(object instanceof Mesh)) return;
    const path = pathOf(object);
    const part: Part = parts.get(path) ?? {
      path,
      matrix: new Matrix4().copy(object.matrixWorld),
      pieces: [],
    };
    parts.set(path, part);
    part.pieces.push({ geometry: object.geometry, colour: new Color(object.material.color) });
  });
  return [...parts.values()];
}

/** A part of several colours is a group of meshes, and the group has the path. */
function pathOf(object: Object3D): string {
  return object.userData.path ?? object.parent?.userData.path;
}
