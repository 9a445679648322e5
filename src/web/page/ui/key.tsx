import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { apiKey, keyRefused, setKey } from "../api/client";
import { openAddress } from "../state/actions";
import { model } from "../state/store";
import { Callout, Dialog } from "./controls";

export function KeyDialog({ onClose }: { onClose: () => void }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const use = (key: string): void => {
    setKey(key);
    onClose();
    // What the address names may have been refused for want of this key.
    if (!model.value) openAddress();
  };
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    use(input.current?.value.trim() ?? "");
  };
  return (
    <Dialog title="API key" onClose={onClose}>
      <form class="stack" onSubmit={onSubmit}>
        {keyRefused.value && apiKey.value && (
          <Callout tone="bad" title="The server turned this key down">
            It may be mistyped, or revoked.
          </Callout>
        )}
        <p>
          {keyRefused.value ? "This server needs a key. " : "Only a server with keys needs one. "}
          Its operator makes one with <code>alphasim key create</code>. The page keeps it until you
          close this tab.
        </p>
        <label class="field">
          Key
          <input
            ref={input}
            type="password"
            autocomplete="off"
            autofocus
            required
            pattern="\s*[!-~]+\s*"
            title="A key has no spaces or accents."
          />
        </label>
        <div class="row">
          <button type="submit" class="primary">
            Use this key
          </button>
          {apiKey.value && (
            <button type="button" onClick={() => use("")}>
              Forget the key
            </button>
          )}
        </div>
      </form>
    </Dialog>
  );
}
