// Every request goes through here, since each needs the key in a header. That rules out plain
// links, images and EventSource.

import { signal } from "@preact/signals";
import type { Job, Model } from "./types";

const KEY_ITEM = "alphasim-key";
const RECONNECT_MILLISECONDS = 2000;
const UNREACHABLE = "The server cannot be reached. Check that it is running, and try again.";

export const apiKey = signal(sessionStorage.getItem(KEY_ITEM) ?? "");
/** Whether the server has asked for a key, or turned down the one that we have. */
export const keyRefused = signal(false);

export function setKey(key: string): void {
  sessionStorage.setItem(KEY_ITEM, key);
  keyRefused.value = false;
  apiKey.value = key;
}

export class Refusal extends Error {
  /** 0 if there was no reply. */
  readonly status: number;

  constructor(status: number, body = "") {
    super(status === 0 ? UNREACHABLE : (detailOf(body) ?? `The server answered ${status}.`));
    this.status = status;
  }
}

function detailOf(body: string): string | undefined {
  try {
    return JSON.parse(body).detail;
  } catch {
    return undefined;
  }
}

function refused(status: number, body: string): Refusal {
  if (status === 401) keyRefused.value = true;
  return new Refusal(status, body);
}

function authorisation(): Record<string, string> {
  return apiKey.peek() ? { authorization: `Bearer ${apiKey.peek()}` } : {};
}

/** Paths are relative, so that the page also works below a proxy's prefix. */
export async function send(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = { ...authorisation(), ...init.headers };
  const reply = await fetch(path, { ...init, headers }).catch((error: unknown) => {
    throw init.signal?.aborted ? error : new Refusal(0);
  });
  if (!reply.ok) throw refused(reply.status, await reply.text());
  return reply;
}

export async function json<T>(path: string, init?: RequestInit): Promise<T> {
  return (await send(path, init)).json();
}

/** By XMLHttpRequest, since fetch tells nothing of an upload's progress. */
export function upload(
  file: File,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Model> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", "v1/models");
    for (const [name, value] of Object.entries(authorisation())) {
      request.setRequestHeader(name, value);
    }
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onload = () => {
      if (request.status === 201) resolve(JSON.parse(request.responseText));
      else reject(refused(request.status, request.responseText));
    };
    request.onerror = () => reject(new Refusal(0));
    request.onabort = () => reject(signal.reason);
    signal.addEventListener("abort", () => request.abort());
    const form = new FormData();
    form.append("file", file);
    request.send(form);
  });
}

export function hasEnded(job: Job): boolean {
  return job.status !== "queued" && job.status !== "running";
}

/** Tells of each change until the job ends. It outlasts a restart of the server. */
export async function follow(
  job: Job,
  signal: AbortSignal,
  onChange: (job: Job) => void,
): Promise<Job> {
  let latest = job;
  while (!hasEnded(latest)) {
    try {
      for await (const data of events(await send(`v1/jobs/${job.id}/events`, { signal }))) {
        if ("detail" in data) throw new Refusal(data.status, JSON.stringify(data));
        latest = data;
        onChange(latest);
      }
    } catch (error) {
      const isFinal = error instanceof Refusal && [401, 403, 404].includes(error.status);
      if (signal.aborted || isFinal) throw error;
    }
    if (!hasEnded(latest)) await new Promise((wake) => setTimeout(wake, RECONNECT_MILLISECONDS));
  }
  return latest;
}

async function* events(reply: Response): AsyncGenerator<Job | { status: number; detail: string }> {
  const reader = reply.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith("data:")) yield JSON.parse(line.slice("data:".length));
    }
  }
}

/** Saves a reply under the name that the server gives it, or else under `name`. */
export async function download(path: string, name: string): Promise<void> {
  const reply = await send(path);
  const disposition = reply.headers.get("content-disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const link = document.createElement("a");
  link.download = encoded
    ? decodeURIComponent(encoded)
    : (/filename="([^"]+)"/.exec(disposition)?.[1] ?? name);
  link.href = URL.createObjectURL(await reply.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
