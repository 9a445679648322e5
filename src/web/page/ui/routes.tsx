// Checks cable routes against the result and the original.

import { signal, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { Box3, Vector3 } from "three";
import type { CheckedRoute, Clearance, Job } from "../api/types";
import { checkRoutes, messageOf } from "../state/actions";
import * as store from "../state/store";
import { componentAt } from "../viewer/binding";
import { Callout, FileButton, WorkButton } from "./controls";
import { counted, length, sentence, whole } from "./words";

const MOST_LISTED = 100;
const FORM =
  '{"routes": [{"name": "W1", "radius": 3, "gap": 5,\n  "points": [[0, 0, 0], [100, 0, 0]]}]}';

/** Outside the component, so that the same routes can be held against the next result. */
const text = signal("");

export function Routes({ job }: { job: Job }): VNode {
  const error = useSignal("");
  const check = async (routes: string): Promise<void> => {
    text.value = routes;
    error.value = "";
    await checkRoutes(job, routes).catch((cause: unknown) => {
      store.routes.value = undefined;
      error.value = messageOf(cause);
    });
  };
  return (
    <>
      <textarea
        aria-label="Routes as JSON"
        rows={4}
        spellcheck={false}
        placeholder={FORM}
        value={text.value}
        onInput={({ currentTarget }) => {
          text.value = currentTarget.value;
        }}
      />
      <div class="row">
        <WorkButton class="primary" work={() => check(text.value)}>
          Check
        </WorkButton>
        <FileButton onFile={async (file) => check(await file.text())}>Load a file</FileButton>
        {store.result.value?.value && (
          <WorkButton work={() => check(sample())}>Try a sample</WorkButton>
        )}
      </div>
      {error.value && (
        <Callout tone="bad" title="The routes were not checked">
          {sentence(error.value)}
        </Callout>
      )}
      {store.routes.value && <Findings checked={store.routes.value.checked} />}
    </>
  );
}

/** One cable over the result, and one straight through it. */
function sample(): string {
  const bounds = new Box3();
  for (const { matrix, pieces } of store.result.value?.value ?? []) {
    for (const { geometry } of pieces) {
      bounds.union(geometry.boundingBox?.clone().applyMatrix4(matrix) ?? bounds);
    }
  }
  const size = bounds.getSize(new Vector3());
  const radius = Number((size.length() / 300).toPrecision(1));
  const at = (x: number, y: number, z: number, lift = 0): number[] =>
    [...new Vector3(x, y, z).multiply(size).add(bounds.min).add({ x: 0, y: 0, z: lift })].map(
      (coordinate) => Number(coordinate.toPrecision(4)),
    );
  const routes = [
    { name: "over", points: [at(0.3, -0.1, 1, 4 * radius), at(0.3, 1.1, 1, 4 * radius)] },
    { name: "through", points: [-0.2, -0.1, 0.5, 1.1, 1.2].map((y) => at(0.6, y, 0.5)) },
  ];
  const lines = routes.map(({ name, points }) =>
    JSON.stringify({ name, radius, gap: radius, points }),
  );
  return `{"routes": [\n${lines.join(",\n")}\n]}`;
}

function Findings({ checked }: { checked: CheckedRoute[] }): VNode {
  const isClear = (route: CheckedRoute): boolean =>
    route.result.clear && route.original?.clear !== false;
  const faulty = checked.filter((route) => !isClear(route));
  const listed = [...faulty, ...checked.filter(isClear)].slice(0, MOST_LISTED);
  const show = (route: CheckedRoute): void => {
    store.selected.value = componentAt("result", route.result.component);
    store.spotlight.value = { route: checked.indexOf(route) };
  };
  return (
    <>
      <h3 role="status">
        {whole(checked.length - faulty.length)} of {counted(checked.length, "route")} clear
      </h3>
      {listed.map((route) => (
        <button key={route} type="button" class="route" onClick={() => show(route)}>
          <strong>{route.name}</strong>
          <Finding side="Result" found={route.result} />
          {route.original && <Finding side="Original" found={route.original} />}
        </button>
      ))}
      {listed.length < checked.length && (
        <p class="muted">The first {MOST_LISTED} are listed. All are drawn.</p>
      )}
    </>
  );
}

function Finding({
  side,
  found: { clear, gap, component },
}: {
  side: string;
  found: Clearance;
}): VNode {
  const name = component.slice(component.indexOf("/") + 1);
  const verdict = clear ? "Clear" : gap > 0 ? "Too close" : "Collides";
  return (
    <>
      <span class="muted">{side}</span>
      <span class={`badge ${clear ? "succeeded" : "failed"}`}>{verdict}</span>
      <span title={component}>{gap > 0 ? `${length(gap)} from ${name}` : `with ${name}`}</span>
    </>
  );
}
