// Colours a result by its distance from the original.

import { BufferAttribute, Color } from "three";
import { MILLIMETRES_PER_METRE, type Part } from "./glb";

/** From no distance to the top of the scale. The legend in stage.css has the same. */
const RAMP = ["#e4ebf2", "#fde06b", "#f99338", "#dc3b3b", "#7c1251"].map((hex) => new Color(hex));
/** The share of the points that the scale spans, so that one deep pocket does not wash it out. */
const SPANNED = 0.995;
/** The least top of the scale, as a share of the model's size. Below it lies the meshes' error. */
const LEAST_TOP = 1e-3;

/** In millimetres. */
export interface Scale {
  top: number;
  furthest: number;
}

export function colourByDistance(parts: Part[], diagonal: number): Scale {
  const pieces = parts.flatMap((part) => part.pieces);
  const distances = pieces.map(({ geometry }) =>
    Array.from(geometry.getAttribute("_distance").array, (each) => each * MILLIMETRES_PER_METRE),
  );
  const sorted = Float32Array.from(distances.flat()).sort();
  const top = roundedUp(
    Math.max(sorted[Math.floor(SPANNED * sorted.length)] ?? 0, LEAST_TOP * diagonal),
  );
  const colour = new Color();
  pieces.forEach((piece, index) => {
    const own = distances[index] ?? [];
    const channels = new Float32Array(3 * own.length);
    own.forEach((distance, at) => {
      ramp(distance / top, colour).toArray(channels, 3 * at);
    });
    piece.geometry.setAttribute("color", new BufferAttribute(channels, 3));
    piece.colour.set("white");
  });
  return { top, furthest: sorted.at(-1) ?? 0 };
}

function ramp(share: number, into: Color): Color {
  const place = Math.min(share, 1) * (RAMP.length - 1);
  const [low, high] = [RAMP[Math.floor(place)], RAMP[Math.ceil(place)]];
  return low && high ? into.lerpColors(low, high, place % 1) : into;
}

function roundedUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 3, 4, 6, 8].find((step) => step * decade >= value) ?? 10);
}
