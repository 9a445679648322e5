// The frame of the page: its bar, its dialogs, and a file dropped anywhere on it.

import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { apiKey, keyRefused } from "../api/client";
import { goHome, openFile } from "../state/actions";
import { job, model } from "../state/store";
import { Dialog, FileButton } from "./controls";
import { Icon } from "./icon";
import { JobList } from "./jobs";
import { KeyDialog } from "./key";
import { Notice } from "./notice";
import { Panel } from "./panel";
import { Stage } from "./stage";
import { Start } from "./start";
import { Tree } from "./tree";

export function App(): VNode {
  const dialog = useSignal<"jobs" | "key" | undefined>(undefined);
  const show = (which: typeof dialog.value) => (): void => {
    dialog.value = which;
  };
  const isDragging = useDroppedFiles();
  const name = model.value?.name ?? job.value?.name;
  useEffect(() => {
    document.title = name ? `${name} · alphasim` : "alphasim";
  }, [name]);
  useEffect(() => keyRefused.subscribe((isRefused) => isRefused && show("key")()), []);

  return (
    <>
      <header class="bar">
        <button type="button" class="brand quiet" onClick={goHome}>
          <img src="web/icon.svg" alt="" />
          alphasim
        </button>
        <span class="file">{name}</span>
        <nav aria-label="Main">
          <FileButton class="quiet" onFile={openFile}>
            <Icon name="upload" /> <span>Open</span>
          </FileButton>
          <button type="button" class="quiet" onClick={show("jobs")}>
            <Icon name="jobs" /> <span>Jobs</span>
          </button>
          <button type="button" class="quiet" onClick={show("key")}>
            <Icon name="key" /> <span>{apiKey.value ? "Key set" : "API key"}</span>
          </button>
          <a class="button quiet" href="docs/">
            <Icon name="book" /> <span>Docs</span>
          </a>
        </nav>
      </header>
      {name === undefined ? (
        <Start onAskKey={show("key")} />
      ) : (
        <main class="workspace" key={model.value?.id ?? job.value?.id}>
          <Tree />
          <Stage />
          <Panel />
        </main>
      )}
      {name !== undefined && <Notice />}
      {dialog.value === "jobs" && (
        <Dialog title="Jobs" class="wide" onClose={show(undefined)}>
          <JobList pageSize={25} onOpen={show(undefined)} />
        </Dialog>
      )}
      {dialog.value === "key" && <KeyDialog onClose={show(undefined)} />}
      {isDragging && <div class="drop-veil">Drop the file to open it</div>}
    </>
  );
}

/** Gives whether a file is being dragged over the page. */
function useDroppedFiles(): boolean {
  const isDragging = useSignal(false);
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      const hasLeft = event.type === "dragleave" && !event.relatedTarget;
      isDragging.value = event.type !== "drop" && !hasLeft;
      const file = event.dataTransfer.files[0];
      if (event.type === "drop" && file) void openFile(file);
    };
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag);
  }, []);
  return isDragging.value;
}
