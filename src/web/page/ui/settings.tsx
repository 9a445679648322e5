// The settings of the next job. Each control edits one key of the parameters.

import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import type { Params } from "../api/types";
import { messageOf } from "../state/actions";
import { isObject } from "../state/defaults";
import { params } from "../state/store";
import { Choice } from "./controls";
import { Patterns } from "./marks";
import { METHODS, sentence } from "./words";

const FIRST_LOD = 0.3;
const LEVELS = 5;
/** The methods that remove features. */
const REMOVING = ["feature_lod", "midsurface"];

function set(changes: Params): void {
  params.value = { ...params.value, ...changes };
}

/** Changes keys of one section, and drops the section if that leaves nothing in it. */
function setIn<K extends "alpha_sim" | "feature_lod" | "output">(key: K, changes: Params[K]): void {
  const section: object = Object.assign({}, params.value[key], changes);
  set({ [key]: Object.values(section).some((value) => value !== undefined) ? section : undefined });
}

/** A control's setting belongs to its method. With another, the server warns of it or refuses it. */
function setMethod(method: string): void {
  set({ method });
  if (method !== "alpha_sim") setIn("alpha_sim", { feature_size: undefined, levels: undefined });
  if (REMOVING.includes(method)) set({ group: undefined });
  else setIn("feature_lod", { lod: undefined, levels: undefined });
}

export function Settings(): VNode {
  const { method = "alpha_sim", group = "submodel", hidden, output } = params.value;
  return (
    <>
      <label class="field">
        Method
        <select value={method} onChange={({ currentTarget }) => setMethod(currentTarget.value)}>
          {Object.entries(METHODS).map(([value, { name }]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
          {!METHODS[method] && <option>{String(method)}</option>}
        </select>
        <small>{METHODS[method]?.hint}</small>
      </label>
      {method === "alpha_sim" && <FeatureSize />}
      {REMOVING.includes(method) && <Detail keepsAll={method === "midsurface"} />}
      {!REMOVING.includes(method) && method !== "keep" && (
        <div class="field">
          One solid for each
          <Choice
            label="One solid for each"
            options={[
              { value: "part", name: "Part" },
              { value: "submodel", name: "Sub-model" },
              { value: "whole", name: "Model" },
            ]}
            value={group}
            onChange={(chosen) => set({ group: chosen })}
          />
        </div>
      )}
      <div>
        <Switch
          isOn={Boolean(params.value.keep_connectors)}
          onChange={(isOn) => set({ keep_connectors: isOn || undefined })}
        >
          Keep connectors
        </Switch>
        <Switch isOn={Boolean(hidden)} onChange={(isOn) => set({ hidden: isOn ? {} : undefined })}>
          Remove what cannot be seen
        </Switch>
        <Switch
          isOn={Boolean(output?.anonymise)}
          onChange={(isOn) => setIn("output", { anonymise: isOn || undefined })}
        >
          Give parts neutral names
        </Switch>
      </div>
      <Patterns />
    </>
  );
}

function Switch(props: {
  isOn: boolean;
  onChange: (isOn: boolean) => void;
  children: string;
}): VNode {
  return (
    <label class="switch">
      <input
        type="checkbox"
        checked={props.isOn}
        onChange={({ currentTarget }) => props.onChange(currentTarget.checked)}
      />
      {props.children}
    </label>
  );
}

function FeatureSize(): VNode {
  const { feature_size, levels } = params.value.alpha_sim ?? {};
  const onInput = (text: string): void => {
    const sizes = text.split(";");
    setIn(
      "alpha_sim",
      sizes.length > 1
        ? { feature_size: undefined, levels: sizes }
        : { feature_size: text || undefined, levels: undefined },
    );
  };
  return (
    <label class="field">
      Feature size
      <input
        type="text"
        placeholder="Automatic, or such as 4 mm or 2%"
        spellcheck={false}
        value={levels?.join(";") ?? feature_size ?? ""}
        onInput={({ currentTarget }) => onInput(currentTarget.value)}
      />
      <small>Holes and gaps of this radius and up stay open. For levels: 20; 10; 5</small>
    </label>
  );
}

function Detail({ keepsAll }: { keepsAll: boolean }): VNode {
  const { lod, levels } = params.value.feature_lod ?? {};
  const isAutomatic = typeof lod !== "number";
  return (
    <div class="field">
      Features to keep
      {!levels && (
        <div class="row">
          <Switch
            isOn={isAutomatic}
            onChange={(isOn) => setIn("feature_lod", { lod: isOn ? undefined : FIRST_LOD })}
          >
            {keepsAll ? "All" : "Automatic"}
          </Switch>
          <input
            type="range"
            aria-label="Share of features to keep"
            min={0}
            max={1}
            step={0.01}
            value={lod ?? (keepsAll ? 1 : FIRST_LOD)}
            onInput={({ currentTarget }) =>
              setIn("feature_lod", { lod: currentTarget.valueAsNumber })
            }
          />
          <output>{isAutomatic ? "" : `${Math.round(100 * lod)}%`}</output>
        </div>
      )}
      <Switch
        isOn={Boolean(levels)}
        onChange={(isOn) =>
          setIn("feature_lod", { lod: undefined, levels: isOn ? LEVELS : undefined })
        }
      >
        Several levels, from none to all
      </Switch>
    </div>
  );
}

/** Every parameter, for those that have no control. */
export function JsonSettings(): VNode {
  /** What is being typed, which need not parse yet. */
  const draft = useSignal<{ text: string; of: Params; error?: string } | undefined>(undefined);
  const onInput = ({ currentTarget: { value: text } }: { currentTarget: HTMLTextAreaElement }) => {
    try {
      const parsed: unknown = JSON.parse(text);
      if (!isObject(parsed)) throw new Error("the parameters must be an object");
      params.value = parsed;
      draft.value = { text, of: params.value };
    } catch (error) {
      draft.value = { text, of: params.value, error: messageOf(error) };
    }
  };
  const typed = draft.value?.of === params.value ? draft.value : undefined;
  return (
    <>
      <textarea
        aria-label="Parameters as JSON"
        aria-invalid={Boolean(typed?.error)}
        rows={8}
        spellcheck={false}
        value={typed?.text ?? JSON.stringify(params.value, null, 2)}
        onInput={onInput}
      />
      {typed?.error && <small class="error">Not applied. {sentence(typed.error)}</small>}
    </>
  );
}
