// Checks cable routes against the result and the original.

import { signal, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import type { CheckedRoute, Clearance, Job } from "../api/types";
import { checkRoutes, messageOf } from "../state/actions";
import * as store from "../state/store";
import { componentAt } from "../viewer/binding";
import { sampleRoutes } from "../viewer/sample";
import { Callout, FileButton, WorkButton } from "./controls";
import { counted, length, sentence, whole } from "./words";

const MOST_LISTED = 100;
const FORM =
  '{"routes": [{"name": "W1", "radius": 3, "gap": 5,\n  "points": [[0, 0, 0], [100, 0, 0]]}]}';

/** Outside the component, so that the same routes can be held against the next result. */
const text = signal("");

export function Routes({ job }: { job: Job }): VNode {
  const [error, parts] = [useSignal(""), store.result.value?.value];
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
        {parts && <WorkButton work={() => check(sampleRoutes(parts))}>Try a sample</WorkButton>}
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
