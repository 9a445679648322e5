// Earlier jobs, newest first.

import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { apiKey, hasEnded, json } from "../api/client";
import type { Job, JobPage } from "../api/types";
import { eraseJob, messageOf, openJob } from "../state/actions";
import { Callout, IconButton, WorkButton } from "./controls";
import { METHODS, STATUS_WORDS, sentence, when, whole } from "./words";

const REFRESH_MILLISECONDS = 3000;

export function JobList({ pageSize, onOpen }: { pageSize: number; onOpen?: () => void }): VNode {
  const page = useSignal<JobPage | undefined>(undefined);
  const error = useSignal("");
  const guarded = (work: () => Promise<JobPage>) => async (): Promise<void> => {
    try {
      page.value = await work();
      error.value = "";
    } catch (cause) {
      error.value = messageOf(cause);
    }
  };
  const listed = (): JobPage => page.value ?? { jobs: [], next_cursor: null };
  const first = (): Promise<JobPage> => json(`v1/jobs?limit=${pageSize}`);
  const more = guarded(async () => {
    const next = await json<JobPage>(`v1/jobs?limit=${pageSize}&cursor=${listed().next_cursor}`);
    return { ...next, jobs: [...listed().jobs, ...next.jobs] };
  });
  const refresh = guarded(async () => {
    const fresh = new Map((await first()).jobs.map((job) => [job.id, job]));
    return { ...listed(), jobs: listed().jobs.map((job) => fresh.get(job.id) ?? job) };
  });
  const erase = (job: Job): void => {
    if (!confirm(`Erase this job on ${job.name}, with its result?`)) return;
    void guarded(async () => {
      await eraseJob(job);
      return { ...listed(), jobs: listed().jobs.filter((each) => each.id !== job.id) };
    })();
  };
  useEffect(() => {
    void guarded(first)();
    const timer = setInterval(
      () => listed().jobs.every(hasEnded) || refresh(),
      REFRESH_MILLISECONDS,
    );
    return () => clearInterval(timer);
  }, [apiKey.value]);
  const open = (job: Job): void => {
    onOpen?.();
    void openJob(job.id);
  };

  return (
    <div class="stack">
      {error.value && (
        <Callout tone="bad" title="The list of jobs may be out of date">
          {sentence(error.value)}
        </Callout>
      )}
      {page.value?.jobs.length === 0 && (
        <p class="empty">No jobs yet. Each run will be listed here.</p>
      )}
      <ul class="jobs">
        {page.value?.jobs.map((job) => (
          <li key={job.id}>
            <button type="button" class="quiet" onClick={() => open(job)}>
              <span class={`badge ${job.status}`}>{STATUS_WORDS[job.status]}</span>
              <strong>{job.name}</strong>
              <span class="muted">{summary(job)}</span>
              <time class="muted">{when(job.created_at)}</time>
            </button>
            <IconButton
              icon="erase"
              label={`Erase the job on ${job.name}`}
              onClick={() => erase(job)}
            />
          </li>
        ))}
      </ul>
      {page.value?.next_cursor && <WorkButton work={more}>Show older jobs</WorkButton>}
    </div>
  );
}

function summary({ params, metrics }: Job): string {
  const method = METHODS[params.method ?? ""]?.name ?? params.method ?? "";
  if (!metrics) return method;
  const before = metrics.faces_before ? `${whole(metrics.faces_before)} → ` : "";
  return `${method}: ${before}${whole(metrics.faces_after)} faces`;
}
