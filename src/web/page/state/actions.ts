// What the user can set going. Opening something else abandons what is still on its way.

import { batch, type Signal } from "@preact/signals";
import { follow, json, Refusal, send, upload } from "../api/client";
import type { CheckedRoute, Example, Job, Level, Model, Params, Report } from "../api/types";
import { type Part, readGlb } from "../viewer/glb";
import { withoutDefaults } from "./defaults";
import { LevelMeshes } from "./levels";
import * as store from "./store";

let modelWork = new AbortController();
let jobWork = new AbortController();
let levelWork = new AbortController();
let levelMeshes: LevelMeshes | undefined;
let originalPath = "";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `work`, and shows its failure under `title` unless it was abandoned. */
export async function attempt(
  title: string,
  work: () => Promise<unknown>,
  signal?: AbortSignal,
): Promise<void> {
  try {
    store.notice.value = undefined;
    await work();
  } catch (error) {
    // A refused key has a dialog of its own.
    if (signal?.aborted || (error instanceof Refusal && error.status === 401)) return;
    store.notice.value = { title, detail: messageOf(error) };
  }
}

function closeJob(): AbortSignal {
  jobWork.abort();
  jobWork = new AbortController();
  levelWork.abort();
  levelWork = new AbortController();
  levelMeshes = undefined;
  batch(() => {
    const all = [store.job, store.report, store.level, store.result, store.deviation, store.routes];
    for (const each of all) each.value = undefined;
  });
  return jobWork.signal;
}

function closeModel(): AbortSignal {
  modelWork.abort();
  modelWork = new AbortController();
  batch(() => {
    closeJob();
    const all = [store.model, store.original, store.selected, store.spotlight, store.cut];
    for (const each of [...all, store.opening, store.notice]) each.value = undefined;
    store.params.value = {};
    store.mode.value = "side";
  });
  return modelWork.signal;
}

/** Puts what is open into the address, so that it can be reloaded, shared and gone back to. */
function remember(place: string): void {
  if (location.hash.slice(1) === place) return;
  history.pushState(null, "", place ? `#${place}` : location.pathname);
}

export function goHome(): void {
  closeModel();
  remember("");
}

export function openAddress(): void {
  const [, kind, id] = /^#(job|model)=([\w-]+)$/.exec(location.hash) ?? [];
  if (kind === "job" && id) void openJob(id);
  else if (id) void open("The model", (signal) => json(`v1/models/${id}`, { signal }));
  else closeModel();
}

async function fetchMesh(
  into: Signal<store.Fetched<Part[]>>,
  path: string,
  signal: AbortSignal,
): Promise<void> {
  into.value = {};
  try {
    const value = await readGlb(await (await send(path, { signal })).arrayBuffer());
    if (!signal.aborted) into.value = { value };
  } catch (error) {
    if (!signal.aborted) into.value = { error: messageOf(error) };
  }
}

function showModel(model: Model, signal: AbortSignal): void {
  store.model.value = model;
  originalPath = "";
  showOriginal(model.id, store.params.value, signal);
}

/** A mesh file's size depends on the unit that a job reads it in. */
function showOriginal(id: string, { input }: Params, signal: AbortSignal): void {
  const chosen = Object.entries({ root: input?.root, unit: input?.unit }).flatMap(([key, value]) =>
    value ? [[key, value]] : [],
  );
  const path = `v1/models/${id}/mesh.glb?${new URLSearchParams(chosen)}`;
  if (path !== originalPath) void fetchMesh(store.original, path, signal);
  originalPath = path;
}

async function open(
  name: string,
  fetchModel: (signal: AbortSignal) => Promise<Model>,
  params: Params = {},
): Promise<void> {
  const signal = closeModel();
  store.opening.value = { label: `Opening ${name}` };
  const work = async (): Promise<void> => {
    const model = await fetchModel(signal);
    store.params.value = params;
    showModel(model, signal);
    remember(`model=${model.id}`);
  };
  await attempt(`${name} could not be opened`, work, signal);
  if (!signal.aborted) store.opening.value = undefined;
}

function uploadShown(file: File, signal: AbortSignal): Promise<Model> {
  return upload(file, signal, (share) => {
    store.opening.value =
      share < 1 ? { label: `Uploading ${file.name}`, share } : { label: `Reading ${file.name}` };
  });
}

export function openFile(file: File): Promise<void> {
  return open(file.name, (signal) => uploadShown(file, signal));
}

export function openExample({ name, title, params }: Example): Promise<void> {
  const fetchModel = async (signal: AbortSignal): Promise<Model> => {
    store.opening.value = { label: `Building the ${title.toLowerCase()}` };
    const content = await (await send(`v1/examples/${name}`, { signal })).blob();
    return uploadShown(new File([content], `${name}.step`), signal);
  };
  return open(title, fetchModel, params);
}

export async function openJob(id: string): Promise<void> {
  const signal = closeModel();
  store.opening.value = { label: "Opening the job" };
  const work = async (): Promise<void> => {
    const job = await json<Job>(`v1/jobs/${id}`, { signal });
    const params = await withoutDefaults(job.params);
    // The job is worth showing even if its upload was erased, or cannot be read.
    const model = await json<Model>(`v1/models/${job.model}`, { signal }).catch(messageOf);
    signal.throwIfAborted();
    store.params.value = params;
    if (typeof model === "string") store.original.value = { error: model };
    else showModel(model, signal);
    void watch(job, jobWork.signal);
  };
  await attempt("The job could not be opened", work, signal);
  if (!signal.aborted) store.opening.value = undefined;
}

function watch(job: Job, signal: AbortSignal): Promise<void> {
  store.job.value = job;
  remember(`job=${job.id}`);
  const work = async (): Promise<void> => {
    const ended = await follow(job, signal, (latest) => {
      store.job.value = latest;
    });
    if (ended.status !== "succeeded") return;
    const report = await json<Report>(`v1/jobs/${job.id}/report`, { signal });
    store.report.value = report;
    const last = report.levels?.at(-1);
    if (last) showLevel(job, last);
    else void fetchMesh(store.result, `v1/jobs/${job.id}/result?format=glb`, signal);
  };
  return attempt("The job could not be followed", work, signal);
}

/** The last level stays in the view until this one has come. */
export function showLevel(job: Job, level: Level): void {
  levelWork.abort();
  levelWork = new AbortController();
  levelMeshes ??= new LevelMeshes(job.id);
  const [{ signal }, meshes] = [levelWork, levelMeshes];
  batch(() => {
    store.level.value = level;
    store.deviation.value = undefined;
    store.routes.value = undefined;
  });
  const work = async (): Promise<void> => {
    const [value, { components }] = await Promise.all([
      meshes.of(level.level, signal),
      json<Report>(store.routeOf(job, "report"), { signal }),
    ]);
    signal.throwIfAborted();
    batch(() => {
      store.result.value = { value };
      store.report.value = { ...store.report.value, components };
    });
  };
  void attempt("The level could not be shown", work, signal);
}

/** The last result stays until the server has accepted the new job. */
export function run(model: Model): Promise<void> {
  const { signal } = modelWork;
  const body = new FormData();
  body.append("model", model.id);
  body.append("params", JSON.stringify(store.params.value));
  const work = async (): Promise<void> => {
    const job = await json<Job>("v1/jobs", { method: "POST", body, signal });
    showOriginal(model.id, job.params, signal);
    void watch(job, closeJob());
  };
  return attempt("The job was not started", work, signal);
}

export function cancel(job: Job): Promise<void> {
  const work = (): Promise<Response> => send(`v1/jobs/${job.id}/cancel`, { method: "POST" });
  return attempt("The job was not cancelled", work);
}

export async function eraseJob(job: Job): Promise<void> {
  await send(`v1/jobs/${job.id}`, { method: "DELETE" });
  if (store.job.value?.id === job.id) goHome();
}

export function eraseModel(model: Model): Promise<void> {
  const work = (): Promise<void> =>
    send(`v1/models/${model.id}`, { method: "DELETE" }).then(goHome);
  return attempt("The upload was not erased", work);
}

export function fetchDeviation(job: Job): void {
  void fetchMesh(store.deviation, store.routeOf(job, "deviation.glb"), levelWork.signal);
}

export async function checkRoutes(job: Job, text: string): Promise<void> {
  const reply = await json<{ routes: CheckedRoute[] }>(store.routeOf(job, "clearance"), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: text,
    signal: levelWork.signal,
  });
  store.routes.value = { sent: JSON.parse(text.trim()).routes, checked: reply.routes };
}
