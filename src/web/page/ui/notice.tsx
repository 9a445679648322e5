import type { VNode } from "preact";
import { notice } from "../state/store";
import { Callout, IconButton } from "./controls";
import { sentence } from "./words";

/** The last thing that went wrong, until the next is tried. */
export function Notice(): VNode | null {
  const dismiss = (): void => {
    notice.value = undefined;
  };
  if (!notice.value) return null;
  return (
    <div class="notice">
      <Callout tone="bad" title={notice.value.title}>
        {sentence(notice.value.detail)}
      </Callout>
      <IconButton icon="close" label="Dismiss" onClick={dismiss} />
    </div>
  );
}
