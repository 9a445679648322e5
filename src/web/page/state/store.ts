// Everything that the page shows.

import { computed, signal } from "@preact/signals";
import type { CheckedRoute, Job, Level, Model, Params, Report, Route } from "../api/types";
import type { Part } from "../viewer/glb";
import type { Cut } from "../viewer/section";
import type { Mode } from "../viewer/viewer";
import { type Mark, marksOf, withMark } from "./marks";
import { type Component, Outline } from "./outline";

/** Something that takes a while to fetch; undefined until it is asked for. */
export type Fetched<T> = { value?: T; error?: string } | undefined;

export const model = signal<Model | undefined>(undefined);
export const job = signal<Job | undefined>(undefined);
export const report = signal<Report | undefined>(undefined);
/** The one that is shown, for a job that has levels. */
export const level = signal<Level | undefined>(undefined);
export const params = signal<Params>({});

/** What keeps a model from being shown yet. `share` is how far that has come, if it is known. */
export const opening = signal<{ label: string; share?: number } | undefined>(undefined);
export const notice = signal<{ title: string; detail: string } | undefined>(undefined);

export const original = signal<Fetched<Part[]>>(undefined);
export const result = signal<Fetched<Part[]>>(undefined);
export const meshes = { original, result };
export const deviation = signal<Fetched<Part[]>>(undefined);
export const routes = signal<{ sent: Route[]; checked: CheckedRoute[] } | undefined>(undefined);

export const mode = signal<Mode>("side");
export const cut = signal<Cut | undefined>(undefined);
export const selected = signal<Component | undefined>(undefined);
/** What the camera should go to. Each new object is a new request. */
export const spotlight = signal<{ component: Component } | { route: number } | undefined>(
  undefined,
);

export const outline = computed(() => new Outline(model.value?.tree));
export const marks = computed(() => marksOf(outline.value, params.value));
export const origins = computed(() => outline.value.origins(report.value?.components ?? []));

/** Of the result that is shown. */
export const figures = computed(() => level.value ?? job.value);

/** A route of the job, for the result that is shown. */
export function routeOf({ id }: Job, route: string): string {
  const query = level.value ? `${route.includes("?") ? "&" : "?"}level=${level.value.level}` : "";
  return `v1/jobs/${id}/${route}${query}`;
}

/** Takes the mark away if the component has it already. */
export function toggleMark(component: Component, mark: Mark): void {
  const wanted = marks.value.get(component) === mark ? undefined : mark;
  params.value = withMark(outline.value, params.value, component, wanted);
}

export function reveal(component: Component): void {
  selected.value = component;
  spotlight.value = { component };
}
