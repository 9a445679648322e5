// The column beside the view: settings, the job, and what can be done with its result.

import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { apiKey, hasEnded } from "../api/client";
import { curlCommand } from "../api/curl";
import type { Model } from "../api/types";
import { attempt, eraseModel, run } from "../state/actions";
import * as store from "../state/store";
import { Choice, WorkButton } from "./controls";
import { Icon } from "./icon";
import { Outcome, Warnings } from "./outcome";
import { Routes } from "./routes";
import { JsonSettings, Settings } from "./settings";

export function Panel(): VNode {
  const [model, job] = [store.model.value, store.job.value];
  return (
    <aside class="panel" aria-label="Job">
      {model && <Form model={model} />}
      {job ? <Outcome job={job} /> : model && <Warnings warnings={model.warnings} />}
      {job?.status === "succeeded" && (
        <Fold key="routes" title="Check cable routes">
          <Routes job={job} />
        </Fold>
      )}
      {model && (
        <>
          <Fold title="All parameters, as JSON">
            <JsonSettings />
          </Fold>
          <Fold title="The same request with curl">
            <Curl model={model} />
          </Fold>
          <button
            type="button"
            class="quiet erase"
            onClick={() =>
              confirm(`Erase ${model.name} from the server? Its jobs keep their results.`) &&
              eraseModel(model)
            }
          >
            <Icon name="erase" /> Erase the upload
          </button>
        </>
      )}
    </aside>
  );
}

function Form({ model }: { model: Model }): VNode {
  const isSending = useSignal(false);
  const job = store.job.value;
  const isBusy = isSending.value || (job !== undefined && !hasEnded(job));
  const onSubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (isBusy) return;
    isSending.value = true;
    await run(model);
    isSending.value = false;
  };
  return (
    <form class="stack" aria-label="Settings" onSubmit={onSubmit}>
      <Settings />
      {/* Not `disabled`, which would take the focus from someone at the keyboard. */}
      <button type="submit" class={job ? undefined : "primary"} aria-disabled={isBusy}>
        {job ? "Run again with these settings" : "Simplify"}
      </button>
    </form>
  );
}

function Fold({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <details>
      <summary>
        <Icon name="chevron" /> {title}
      </summary>
      <div class="stack">{children}</div>
    </details>
  );
}

function Curl({ model }: { model: Model }): VNode {
  const [withFile, copied] = [useSignal(false), useSignal("")];
  const options = { withKey: apiKey.value !== "", withFile: withFile.value };
  const command = curlCommand(model, store.params.value, options);
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(command);
    copied.value = command;
  };
  return (
    <>
      <Choice
        label="What the request sends"
        options={[
          { value: false, name: "This upload" },
          { value: true, name: "The file again" },
        ]}
        value={withFile.value}
        onChange={(chosen) => {
          withFile.value = chosen;
        }}
      />
      <pre>{command}</pre>
      {/* Browsers offer the clipboard only over HTTPS and on localhost. */}
      {isSecureContext && (
        <WorkButton work={() => attempt("The command was not copied", copy)}>
          {copied.value === command ? "Copied" : "Copy"}
        </WorkButton>
      )}
    </>
  );
}
