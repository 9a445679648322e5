// A job as it runs, and what it came to.

import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { download, hasEnded } from "../api/client";
import type { Containment, Job, Metrics, Warning } from "../api/types";
import { attempt, cancel } from "../state/actions";
import { figures, outline, reveal, routeOf } from "../state/store";
import { Connectors } from "./connectors";
import { Callout, WorkButton } from "./controls";
import { Icon } from "./icon";
import { LevelSlider } from "./levels";
import * as words from "./words";

const FORMATS = ["STEP", "IGES", "GLB", "STL", "OBJ"];
const FIRST_WARNINGS = 4;

export function Outcome({ job }: { job: Job }): VNode {
  const { metrics, error } = job;
  const shown = figures.value;
  const section = useRef<HTMLElement>(null);
  useEffect(() => {
    // Only in a column that scrolls by itself: scrolling the window would take the view away.
    const column = section.current?.parentElement;
    if (column && column.scrollHeight > column.clientHeight) {
      section.current?.scrollIntoView({ block: "nearest" });
    }
  }, [job.status]);
  return (
    <section ref={section} class="stack" aria-label="Outcome">
      <header class="row">
        <h2>Result</h2>
        {metrics && (
          <span class="muted">in {words.figure(Math.ceil(10 * metrics.seconds) / 10)} s</span>
        )}
        <span class={`badge ${job.status}`} role="status">
          {words.STATUS_WORDS[job.status]}
        </span>
      </header>
      {!hasEnded(job) && (
        <>
          <progress aria-label="Progress" value={job.progress?.fraction ?? 0} />
          <div class="row spread">
            <span>{words.activity(job)}</span>
            <WorkButton work={() => cancel(job)}>Cancel</WorkButton>
          </div>
        </>
      )}
      {job.status === "cancelled" && (
        <p class="muted">The job was stopped before it had a result.</p>
      )}
      {error && (
        <Callout tone="bad" title="The job failed">
          {words.sentence(error.detail)} {error.retryable && "Running it again may help."}
        </Callout>
      )}
      {shown?.metrics && (
        <>
          {" "}
          <LevelSlider job={job} /> <Figures metrics={shown.metrics} />{" "}
          <Verdict containment={shown.containment ?? null} />
          <Downloads job={job} />
          <Connectors />
          <Warnings warnings={shown.warnings ?? []} />
        </>
      )}
    </section>
  );
}

function Figures({ metrics }: { metrics: Metrics }): VNode {
  const volume = (cubicMillimetres: number): string =>
    `${words.figure(cubicMillimetres / 1000)} cm³`;
  const rows = [
    ["Faces", metrics.faces_before, metrics.faces_after, words.whole, "fewer"],
    ["File", metrics.bytes_before, metrics.bytes_after, words.fileSize, "smaller"],
    ["Parts", metrics.parts_before, metrics.parts_after, words.whole, "fewer"],
    ["Volume", metrics.volume_before, metrics.volume_after, volume, "less"],
  ] as const;
  return (
    <dl class="figures">
      {rows.map(([name, before, after, show, less]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            {/* An anonymised job tells nothing of the original. */}
            <strong>{before ? words.change(before, after, less) : show(after)}</strong>
            {before > 0 && <span class="muted">{`${show(before)} → ${show(after)}`}</span>}
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Verdict({ containment }: { containment: Containment | null }): VNode {
  if (containment?.verdict === "proven") {
    return (
      <Callout tone="good" title="It contains the original">
        Proven to {Number(containment.tolerance.toFixed(6))} mm. A cable that clears it clears the
        real part.
      </Callout>
    );
  }
  const title =
    containment?.verdict === "escapes"
      ? "It does not contain all of the original"
      : "It is not proven to contain the original";
  const reason = containment?.reason ?? "an earlier version made it, and had no proof";
  const place = containment?.at?.map((each) => each.toFixed(1)).join(", ");
  return (
    <Callout tone="plain" title={title}>
      {words.sentence(place ? `${reason}, at ${place} mm` : reason)} Check cable routes against
      both.
    </Callout>
  );
}

function Downloads({ job }: { job: Job }): VNode {
  const save = (path: string, name: string) => (): Promise<void> =>
    attempt("The download failed", () => download(routeOf(job, path), name));
  return (
    <>
      <WorkButton class="primary" work={save("result", "result")}>
        <Icon name="download" /> Download
      </WorkButton>
      <fieldset class="formats" aria-label="Other downloads">
        {FORMATS.map((format) => (
          <WorkButton
            key={format}
            class="quiet"
            work={save(`result?format=${format.toLowerCase()}`, "result")}
          >
            {format}
          </WorkButton>
        ))}
        <WorkButton class="quiet" work={save("preview.png", "preview.png")}>
          Picture
        </WorkButton>
        <WorkButton class="quiet" work={save("report", "report.json")}>
          Report
        </WorkButton>
      </fieldset>
    </>
  );
}

export function Warnings({ warnings }: { warnings: Warning[] }): VNode | null {
  const showsAll = useSignal(false);
  if (!warnings.length) return null;
  const shown = showsAll.value ? warnings : warnings.slice(0, FIRST_WARNINGS);
  const total = warnings.reduce((sum, { count = 1 }) => sum + count, 0);
  const showAll = (): void => {
    showsAll.value = true;
  };
  return (
    <section class="stack" aria-label="Warnings">
      <h3>{words.counted(total, "warning")}</h3>
      {shown.map((warning) => (
        <OneWarning key={warning} warning={warning} />
      ))}
      {shown.length < warnings.length && (
        <button type="button" onClick={showAll}>
          Show all {words.whole(warnings.length)}
        </button>
      )}
    </section>
  );
}

function OneWarning({ warning }: { warning: Warning }): VNode {
  const { code, component: path, message, count = 1 } = warning;
  const component = outline.value.byPath.get(path ?? "");
  const content = (
    <>
      <Icon name="warning" />
      <span>
        <strong>{words.warningTitle(code)}</strong>
        {path && <span class="path">{path}</span>}
        {count > 1 && <span class="path">and {words.whole(count - 1)} more</span>}
        {words.sentence(message)}
      </span>
    </>
  );
  if (!component) return <div class="warning">{content}</div>;
  return (
    <button type="button" class="warning" onClick={() => reveal(component)}>
      {content}
    </button>
  );
}
