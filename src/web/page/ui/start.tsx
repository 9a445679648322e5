// The page before anything is open.

import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { apiKey, json, keyRefused } from "../api/client";
import type { Example } from "../api/types";
import { goHome, openExample, openFile } from "../state/actions";
import { opening } from "../state/store";
import { FileButton } from "./controls";
import { Icon } from "./icon";
import { JobList } from "./jobs";
import { Notice } from "./notice";

export function Start({ onAskKey }: { onAskKey: () => void }): VNode {
  return (
    <main class="start">
      <h1>Make a CAD model light</h1>
      <p class="lead">
        Threads, rivet holes and hidden boards go. What is left still contains the real part, and
        the connectors that you name stay untouched.
      </p>
      <Notice />
      {keyRefused.value ? (
        <div class="drop">
          <Icon name="key" />
          <strong>This server needs an API key</strong>
          <button type="button" class="primary" onClick={onAskKey}>
            Enter a key
          </button>
        </div>
      ) : (
        <>
          <Drop />
          <Examples />
          <h2>Earlier jobs</h2>
          <JobList pageSize={5} />
        </>
      )}
    </main>
  );
}

function Drop(): VNode {
  if (opening.value) {
    const { label, share } = opening.value;
    return (
      <div class="drop">
        <strong role="status">{label}…</strong>
        {share === undefined ? (
          <span class="spinner" />
        ) : (
          <progress aria-label={label} value={share} />
        )}
        <button type="button" onClick={goHome}>
          Cancel
        </button>
      </div>
    );
  }
  return (
    <div class="drop">
      <Icon name="upload" />
      <strong>Drop a model here</strong>
      <span class="muted">STEP, IGES, STL, OBJ or a feature history, also zipped</span>
      <FileButton class="primary" onFile={openFile}>
        Choose a file
      </FileButton>
    </div>
  );
}

function Examples(): VNode | null {
  const examples = useSignal<Example[]>([]);
  useEffect(() => {
    // The list of jobs below says so if the server cannot be reached.
    json<{ examples: Example[] }>("v1/examples").then(
      (reply) => {
        examples.value = reply.examples;
      },
      () => undefined,
    );
  }, [apiKey.value]);
  if (!examples.value.length) return null;
  return (
    <>
      <h2>Or try an example</h2>
      <div class="examples">
        {examples.value.map((example) => (
          <button key={example.name} type="button" onClick={() => openExample(example)}>
            <Icon name={example.name} />
            <strong>{example.title}</strong>
            <span class="muted">{example.description}</span>
          </button>
        ))}
      </div>
    </>
  );
}
