// The 3D view. Panes are elements over one canvas; they take the pointer and the keys.

import { useSignal, useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { hasEnded, send } from "../api/client";
import { attempt, fetchDeviation } from "../state/actions";
import * as store from "../state/store";
import { bind, componentAt, distanceScale } from "../viewer/binding";
import { type Content, Viewer } from "../viewer/viewer";
import { markByKey, Selection } from "./marks";
import { Toolbar } from "./toolbar";
import { activity, counted, figure, length, sentence } from "./words";

const TITLES: Record<Content, string> = {
  original: "Original",
  result: "Result",
  overlay: "Result, in blue, over the original",
  distance: "Distance from the original",
};
const KEYS = "Arrows turn, Shift and arrows move, + and - zoom, F fits";
/** A pointer that moves further than this, in pixels, drags and does not click. */
const CLICK_REACH = 4;

export function Stage(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  /** Null where the browser cannot draw in 3D. */
  const viewer = useSignal<Viewer | null | undefined>(undefined);
  useEffect(() => {
    try {
      viewer.value = canvas.current && new Viewer(canvas.current);
    } catch {
      viewer.value = null;
    }
    const unbind = viewer.value && bind(viewer.value);
    return () => {
      unbind?.();
      viewer.value?.dispose();
    };
  }, []);
  useSignalEffect(() => {
    const job = store.result.value?.value && store.job.value;
    if (job && store.mode.value === "distance" && !store.deviation.value) fetchDeviation(job);
  });

  const canCompare = Boolean(store.result.value?.value && store.original.value?.value);
  const mode = canCompare ? store.mode.value : "side";
  const sides: Content[] = store.job.value ? ["original", "result"] : ["original"];
  const shown = viewer.value;
  return (
    <section class="stage" aria-label="3D view">
      {shown && <Toolbar viewer={shown} mode={mode} canCompare={canCompare} />}
      <div class="view">
        <canvas ref={canvas} />
        {shown === null && <Picture />}
        <div class="panes">
          {shown &&
            (mode === "side" ? sides : [mode]).map((content) => (
              <Pane key={content} viewer={shown} content={content} />
            ))}
        </div>
        {mode === "distance" && <Legend />}
        <Selection />
      </div>
    </section>
  );
}

function Pane({ viewer, content }: { viewer: Viewer; content: Content }): VNode {
  const pane = useRef<HTMLDivElement>(null);
  const pressed = useRef([0, 0]);
  useEffect(() => (pane.current ? viewer.addPane(pane.current, content) : undefined), []);
  const onClick = (event: MouseEvent): void => {
    const [x = 0, y = 0] = pressed.current;
    if (!pane.current || Math.hypot(event.clientX - x, event.clientY - y) > CLICK_REACH) return;
    const hit = viewer.pick(pane.current, event);
    const component = hit && componentAt(hit.side, hit.path);
    if (component && event.detail > 1) store.reveal(component);
    else store.selected.value = component;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Escape") store.selected.value = undefined;
    else if (event.key === "f" && !event.ctrlKey && !event.metaKey) viewer.fit();
    else markByKey(event, store.selected.value);
  };
  const faces = {
    original: store.model.value?.faces,
    result: store.figures.value?.metrics?.faces_after,
  }[content as string];
  const status = statusOf(content);
  return (
    <div
      ref={pane}
      class="pane"
      role="application"
      aria-label={TITLES[content]}
      aria-description={KEYS}
      aria-busy={status?.isBusy ?? false}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: its keys move the camera
      tabIndex={0}
      onPointerDown={({ clientX, clientY }) => {
        pressed.current = [clientX, clientY];
      }}
      onClick={onClick}
      onKeyDown={onKeyDown}
    >
      <span class="label">
        <strong>{TITLES[content]}</strong>
        {faces !== undefined && counted(faces, "face")}
      </span>
      {status && (
        <p class="status">
          {status.isBusy && <span class="spinner" />}
          {status.text}
        </p>
      )}
      <span class="keys">{KEYS}</span>
    </div>
  );
}

/** Why a pane does not show what it is for. */
function statusOf(content: Content): { text: string; isBusy: boolean } | undefined {
  const job = store.job.value;
  if (content === "overlay") return undefined;
  if (content === "result" && job && job.status !== "succeeded") {
    const text = hasEnded(job) ? "There is no result." : activity(job);
    return { text, isBusy: !hasEnded(job) };
  }
  const fetched = content === "distance" ? store.deviation.value : store.meshes[content].value;
  if (fetched?.error) return { text: sentence(fetched.error), isBusy: false };
  const text = content === "distance" ? "Measuring" : "Preparing the view";
  return fetched?.value ? undefined : { text, isBusy: true };
}

function Legend(): VNode | null {
  if (!distanceScale.value) return null;
  const { top, furthest } = distanceScale.value;
  return (
    <div class="legend">
      <div class="ramp" />
      <div class="ticks">
        <span>0</span>
        <span>{figure(top / 2)}</span>
        <span>{length(top)}</span>
      </div>
      <span class="muted">At most {length(furthest)} from the original</span>
    </div>
  );
}

/** The server's drawing, for a browser without WebGL. */
function Picture(): VNode {
  const source = useSignal("");
  const job = store.job.value;
  const route = job?.status === "succeeded" ? store.routeOf(job, "preview.png") : undefined;
  useEffect(() => {
    source.value = "";
    if (!route) return;
    const work = new AbortController();
    const draw = async (): Promise<void> => {
      source.value = URL.createObjectURL(await (await send(route, { signal: work.signal })).blob());
    };
    void attempt("The picture could not be drawn", draw, work.signal);
    return () => {
      work.abort();
      URL.revokeObjectURL(source.value);
    };
  }, [route]);
  return (
    <div class="picture">
      {source.value && <img src={source.value} alt="The original and the result" />}
      <p class="muted">
        The 3D view needs WebGL, which this browser lacks. Results show as pictures.
      </p>
    </div>
  );
}
