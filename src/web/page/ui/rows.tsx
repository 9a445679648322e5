// The rows of the tree. Only those in view exist, so that thousands of parts cost nothing.

import { type Signal, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { type Component, nearest } from "../state/outline";
import { marks, reveal, selected } from "../state/store";
import { Icon } from "./icon";
import { markByKey } from "./marks";
import { identity, MARK_WORDS, whole } from "./words";

/** In pixels. */
const ROW_HEIGHT = 28;
const INDENT = 14;
const SPARE_ROWS = 8;

interface Props {
  rows: Component[];
  /** Undefined where the rows are a flat list of matches. */
  open: Signal<Set<Component>> | undefined;
}

export function Rows({ rows, open }: Props): VNode {
  const list = useRef<HTMLDivElement>(null);
  const scrolled = useSignal(0);
  const current = selected.value ? rows.indexOf(selected.value) : -1;
  const first = Math.max(0, Math.floor(scrolled.value / ROW_HEIGHT) - SPARE_ROWS);
  const shown = rows.slice(first, first + Math.ceil(screen.height / ROW_HEIGHT) + 2 * SPARE_ROWS);

  useEffect(() => {
    if (!list.current || current < 0) return;
    const { scrollTop, clientHeight } = list.current;
    const top = current * ROW_HEIGHT;
    list.current.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
  }, [current]);

  const isOpen = (row: Component): boolean | undefined =>
    row.children.length ? open?.value.has(row) : undefined;
  const toggle = (row: Component): void => {
    if (!open) return;
    const changed = new Set(open.value);
    if (!changed.delete(row)) changed.add(row);
    open.value = changed;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [row, { key }] = [rows[current], event];
    const page = Math.floor((list.current?.clientHeight ?? 0) / ROW_HEIGHT);
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: rows.length,
      Home: -rows.length,
    };
    const step = key === "ArrowRight" && row && isOpen(row) ? 1 : steps[key];
    if (step) selected.value = rows[Math.max(0, Math.min(rows.length - 1, current + step))];
    else if (row && key === (isOpen(row) ? "ArrowLeft" : "ArrowRight")) toggle(row);
    else if (row && key === "ArrowLeft" && open) selected.value = row.parent ?? row;
    else if (row && key === "Enter") reveal(row);
    else if (!markByKey(event, row)) return;
    event.preventDefault();
  };
  const rowAt = ({ target }: Event): Component | undefined =>
    rows[Number((target as Element).closest("[data-row]")?.getAttribute("data-row") ?? -1)];
  const onClick = (event: MouseEvent): void => {
    const row = rowAt(event);
    if (row && (event.target as Element).closest(".twist .icon")) toggle(row);
    else if (row && event.detail > 1) reveal(row);
    else selected.value = row;
  };

  return (
    <div
      ref={list}
      class="rows"
      role="tree"
      aria-label="Components"
      aria-activedescendant={current < 0 ? undefined : `row-${current}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onClick={onClick}
      onScroll={({ currentTarget }) => {
        scrolled.value = currentTarget.scrollTop;
      }}
    >
      <div style={{ height: rows.length * ROW_HEIGHT, paddingTop: first * ROW_HEIGHT }}>
        {shown.map((row, at) => (
          <Row
            key={row.index}
            row={row}
            at={first + at}
            depth={open ? row.depth : 0}
            isOpen={isOpen(row)}
          />
        ))}
      </div>
    </div>
  );
}

function Row(props: { row: Component; at: number; depth: number; isOpen?: boolean }): VNode {
  const { row, at, depth, isOpen } = props;
  const own = marks.value.get(row);
  return (
    // biome-ignore lint/a11y/useFocusableInteractive: the tree keeps the focus, and names its active row
    <div
      id={`row-${at}`}
      data-row={at}
      class={nearest(row, (each) => marks.value.get(each))}
      role="treeitem"
      aria-level={depth + 1}
      aria-expanded={isOpen}
      aria-selected={row === selected.value}
      title={[row.path, ...identity(row)].join("\n")}
      style={{ height: ROW_HEIGHT, paddingLeft: depth * INDENT }}
    >
      <span class="twist">{isOpen !== undefined && <Icon name="chevron" />}</span>
      <span class="name">{row.path.slice(row.parent ? row.parent.path.length + 1 : 0)}</span>
      {own && <span class={`badge ${own}`}>{MARK_WORDS[own].done}</span>}
      <span class="count">{whole(row.faces)}</span>
    </div>
  );
}
