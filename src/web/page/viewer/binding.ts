// Keeps a viewer in step with the store.

import { effect, type ReadonlySignal, signal } from "@preact/signals";
import { Box3, Vector3 } from "three";
import { type Component, holds, nearest } from "../state/outline";
import * as store from "../state/store";
import { Cables } from "./cables";
import { colourByDistance, type Scale } from "./distance";
import { TINTS } from "./looks";
import { Parts } from "./parts";
import type { Side, Viewer } from "./viewer";

const SIDES = ["original", "result"] as const;
/** How many times a component's size the view spans when it goes there. */
const ROOM = 2.5;
/** How much of the model the view spans at a route's closest place. */
const AROUND_A_GAP = 0.15;

export const distanceScale = signal<Scale | undefined>(undefined);

export function componentAt(side: Side, path: string): Component | undefined {
  return (side === "original" ? store.outline.value.byPath : store.origins.value).get(path);
}

/** The parts that make up a component, or else the envelope that it went into. */
function pathsOf(component: Component | undefined, side: Side, parts: Parts): string[] {
  if (!component) return [];
  const where = (fits: (own: Component) => boolean): string[] =>
    parts.paths.filter((path) => {
      const own = componentAt(side, path);
      return own && fits(own);
    });
  const inside = where((own) => holds(component, own));
  return inside.length ? inside : where((own) => holds(own, component));
}

/** Gives what undoes it. */
export function bind(viewer: Viewer): () => void {
  const shown = { original: signal<Parts | undefined>(), result: signal<Parts | undefined>() };
  const stops = SIDES.flatMap((side) => [
    effect(() => {
      const parts = store.meshes[side].value?.value;
      viewer.setModel(side, parts && new Parts(parts));
      shown[side].value = viewer.models[side];
    }),
    effect(() => paint(viewer, side, shown[side])),
    effect(() => {
      const routes = shown[side].value && store.routes.value;
      const findings = routes?.checked.map((route) => route[side]) ?? [];
      viewer.setCables(side, routes && new Cables(routes.sent, findings, viewer.diagonal));
    }),
  ]);
  stops.push(
    effect(() => {
      const parts = store.deviation.value?.value;
      distanceScale.value = parts && colourByDistance(parts, viewer.diagonal);
      viewer.setModel("distance", parts && new Parts(parts));
    }),
    effect(() => viewer.setCut((shown.original.value ?? shown.result.value) && store.cut.value)),
    store.spotlight.subscribe(() => goToSpotlight(viewer)),
  );
  return () => {
    for (const stop of stops) stop();
  };
}

function paint(viewer: Viewer, side: Side, { value: parts }: ReadonlySignal<Parts | undefined>) {
  if (!parts) return;
  const chosen = pathsOf(store.selected.value, side, parts);
  const [isChosen, marks] = [new Set(chosen), store.marks.value];
  parts.paint((path) => {
    // Marks are for the next job, so they belong on the original.
    const mark = side === "original" && nearest(componentAt(side, path), (each) => marks.get(each));
    if (mark) return TINTS[mark];
    return isChosen.has(path) ? TINTS.selected : undefined;
  });
  parts.showThrough(chosen, viewer.looks.selection);
  viewer.redraw();
}

function goToSpotlight(viewer: Viewer): void {
  const [wanted, parts] = [store.spotlight.value, viewer.models.original];
  if (wanted && "route" in wanted) {
    const at = store.routes.value?.checked[wanted.route]?.result.at;
    const size = new Vector3().setScalar(AROUND_A_GAP * viewer.diagonal);
    if (at) viewer.zoomTo([new Box3().setFromCenterAndSize(new Vector3(...at), size)], 1);
  } else if (wanted && parts) {
    viewer.zoomTo(parts.boundsOf(pathsOf(wanted.component, "original", parts)), ROOM);
  }
}
