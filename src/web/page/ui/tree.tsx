// The assembly tree, with a search that can mark all that it finds.

import { useComputed, useSignal, useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { MARKS, type Mark, patternsOf, withPatterns } from "../state/marks";
import { aliases, type Component } from "../state/outline";
import { literal } from "../state/patterns";
import { model, outline, params, selected } from "../state/store";
import { MarkButtons } from "./marks";
import { Rows } from "./rows";
import { counted, figure, fileSize } from "./words";

export function Tree(): VNode {
  const search = useSignal("");
  const open = useSignal(trunk(outline.value.all[0]));
  const wanted = useComputed(() => search.value.trim().toLowerCase());
  const rows = useComputed(() => {
    const { all } = outline.value;
    const fits = (text: string): boolean => text.toLowerCase().includes(wanted.value);
    if (wanted.value) return all.filter((each) => [each.name, ...aliases(each)].some(fits));
    const visible: Component[] = [];
    for (let row = all[0]; row; row = all[open.value.has(row) ? row.index + 1 : row.end]) {
      visible.push(row);
    }
    return visible;
  });
  useSignalEffect(() => {
    const above = new Set(open.peek());
    for (let each = selected.value?.parent; each; each = each.parent) above.add(each);
    if (above.size > open.peek().size) open.value = above;
  });

  if (!model.value) {
    return (
      <aside class="tree" aria-label="Model">
        <p class="empty">There is no tree, since the upload cannot be opened.</p>
      </aside>
    );
  }
  const { parts, faces, bytes, size } = model.value;
  return (
    <aside class="tree" aria-label="Model">
      <header>
        <h2>Components</h2>
        <p class="muted">
          {counted(parts, "part")} · {counted(faces, "face")} · {fileSize(bytes)}
          <br />
          {size.map(figure).join(" × ")} mm
        </p>
        <input
          type="search"
          aria-label="Find components"
          placeholder="Find by name or number"
          onInput={({ currentTarget }) => {
            search.value = currentTarget.value;
          }}
        />
        {wanted.value && <Found text={wanted.value} count={rows.value.length} />}
      </header>
      <Rows key={wanted.value} rows={rows.value} open={wanted.value ? undefined : open} />
      <footer class="muted">
        <kbd>K</kbd> keep <kbd>R</kbd> remove <kbd>L</kbd> lock
      </footer>
    </aside>
  );
}

/** The components down to the first that has several children. */
function trunk(root: Component | undefined): Set<Component> {
  const open = new Set<Component>();
  for (let each = root; each; each = each.children.length === 1 ? each.children[0] : undefined) {
    open.add(each);
  }
  return open;
}

function Found({ text, count }: { text: string; count: number }): VNode {
  const pattern = `*${literal(text)}*`;
  const current = MARKS.find((mark) => patternsOf(params.value, mark).includes(pattern));
  const onMark = (wanted: Mark): void => {
    params.value = MARKS.reduce((changed, mark) => {
      const others = patternsOf(changed, mark).filter((each) => each !== pattern);
      const isAdded = mark === wanted && mark !== current;
      return withPatterns(changed, mark, isAdded ? [...others, pattern] : others);
    }, params.value);
  };
  return (
    <>
      <p class="muted" role="status">
        {count ? `${counted(count, "component")} found. Mark them all:` : "No name has that in it."}
      </p>
      {count > 0 && <MarkButtons current={current} onMark={onMark} />}
    </>
  );
}
