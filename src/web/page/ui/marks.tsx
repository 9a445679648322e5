// The controls that keep, remove and lock.

import type { VNode } from "preact";
import { MARKS, type Mark, patternsOf, withPatterns } from "../state/marks";
import { type Component, nearest } from "../state/outline";
import { marks, outline, params, report, selected, toggleMark } from "../state/store";
import { IconButton } from "./controls";
import { Icon } from "./icon";
import { counted, fate, identity, MARK_WORDS } from "./words";

export function MarkButtons(props: { current?: Mark; onMark: (mark: Mark) => void }): VNode {
  return (
    <div class="marks">
      {MARKS.map((mark) => (
        <button
          key={mark}
          type="button"
          class={mark}
          title={`${MARK_WORDS[mark].hint} (${mark.charAt(0).toUpperCase()})`}
          aria-pressed={props.current === mark}
          onClick={() => props.onMark(mark)}
        >
          <Icon name={mark} /> {MARK_WORDS[mark].verb}
        </button>
      ))}
    </div>
  );
}

/** K, R and L mark a component. Gives whether the key was one of them. */
export function markByKey(event: KeyboardEvent, component: Component | undefined): boolean {
  const mark = MARKS.find((each) => each.charAt(0) === event.key.toLowerCase());
  if (!mark || !component || event.ctrlKey || event.metaKey || event.altKey) return false;
  toggleMark(component, mark);
  return true;
}

/** The selected component, what the job made of it, and what the next one should. */
export function Selection(): VNode | null {
  const component = selected.value;
  if (!component) return null;
  const made = nearest(component, ({ path }) =>
    report.value?.components.find((each) => each.path === path),
  );
  const within = made?.path === component.path ? "" : `in ${nameAt(made?.path ?? "")}: `;
  const clear = (): void => {
    selected.value = undefined;
  };
  return (
    <section class="selection" aria-label="Selected component">
      <div>
        <strong title={component.path}>{component.name}</strong>
        {identity(component).length > 0 && <span>{identity(component).join(" · ")}</span>}
        <span class="muted">
          {counted(component.faces, "face")}
          {made && ` → ${within}${fate(made)}`}
        </span>
      </div>
      <MarkButtons
        current={marks.value.get(component)}
        onMark={(mark) => toggleMark(component, mark)}
      />
      <IconButton icon="close" label="Clear the selection" onClick={clear} />
    </section>
  );
}

function nameAt(path: string): string {
  return outline.value.byPath.get(path)?.name ?? path;
}

/** Every pattern that the next job will be sent, each with a way to take it back. */
export function Patterns(): VNode {
  const drop = (mark: Mark, pattern: string): void => {
    const others = patternsOf(params.value, mark).filter((each) => each !== pattern);
    params.value = withPatterns(params.value, mark, others);
  };
  return (
    <ul class="patterns" aria-label="Marked components">
      {MARKS.flatMap((mark) =>
        patternsOf(params.value, mark).map((pattern) => (
          <li key={`${mark} ${pattern}`} class={`badge ${mark}`} title={pattern}>
            <Icon name={mark} />
            <span>{nameAt(pattern)}</span>
            <IconButton
              icon="close"
              label={`No longer ${mark} ${pattern}`}
              onClick={() => drop(mark, pattern)}
            />
          </li>
        )),
      )}
    </ul>
  );
}
