// Small controls that several panels use.

import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon } from "./icon";

interface ButtonProps {
  class?: string;
  children: ComponentChildren;
}

export function FileButton(props: ButtonProps & { onFile: (file: File) => void }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const onChange = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const file = currentTarget.files?.[0];
    if (file) props.onFile(file);
    // So that choosing the same file again counts as a change.
    currentTarget.value = "";
  };
  return (
    <>
      <button type="button" class={props.class} onClick={() => input.current?.click()}>
        {props.children}
      </button>
      <input ref={input} type="file" hidden onChange={onChange} />
    </>
  );
}

/** Shows that its work is under way, and takes no second click until that has ended. */
export function WorkButton(props: ButtonProps & { work: () => Promise<void> }): VNode {
  const isBusy = useSignal(false);
  const onClick = async (): Promise<void> => {
    if (isBusy.value) return;
    isBusy.value = true;
    await props.work();
    isBusy.value = false;
  };
  return (
    <button type="button" class={props.class} aria-busy={isBusy.value} onClick={onClick}>
      {props.children}
    </button>
  );
}

export function IconButton(props: { icon: string; label: string; onClick: () => void }): VNode {
  const { icon, label, onClick } = props;
  return (
    <button type="button" class="quiet square" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

/** One of a few, as a row of buttons. */
export function Choice<T>(props: {
  label: string;
  options: { value: T; name: string; disabled?: boolean }[];
  value: T;
  onChange: (value: T) => void;
}): VNode {
  return (
    <fieldset class="choice" aria-label={props.label}>
      {props.options.map(({ value, name, disabled }) => (
        <button
          key={name}
          type="button"
          disabled={disabled}
          aria-pressed={value === props.value}
          onClick={() => props.onChange(value)}
        >
          {name}
        </button>
      ))}
    </fieldset>
  );
}

export function Dialog(props: {
  title: string;
  class?: string;
  onClose: () => void;
  children: ComponentChildren;
}): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} class={props.class} aria-label={props.title} onClose={props.onClose}>
      <header>
        <h2>{props.title}</h2>
        <IconButton icon="close" label="Close" onClick={() => dialog.current?.close()} />
      </header>
      {props.children}
    </dialog>
  );
}

export function Callout(props: {
  tone: "good" | "bad" | "plain";
  title: string;
  children: ComponentChildren;
}): VNode {
  return (
    <div class={`callout ${props.tone}`} role={props.tone === "bad" ? "alert" : undefined}>
      <Icon name={props.tone === "good" ? "keep" : "warning"} />
      <div>
        <strong>{props.title}</strong>
        <p>{props.children}</p>
      </div>
    </div>
  );
}
