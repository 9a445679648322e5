// How the models are compared, and where they are cut.

import type { VNode } from "preact";
import * as store from "../state/store";
import type { Cut } from "../viewer/section";
import type { Mode, Viewer } from "../viewer/viewer";
import { Choice, IconButton } from "./controls";
import { Icon } from "./icon";
import { length } from "./words";

const AXES = [0, 1, 2] as const;

/** The side that faces the camera's first position is the one that is cut away. */
function cutAcross(axis: Cut["axis"]): Cut {
  return { axis, share: 0.5, flipped: axis === 1 };
}

export function Toolbar(props: { viewer: Viewer; mode: Mode; canCompare: boolean }): VNode {
  const { viewer, mode, canCompare } = props;
  const cut = store.cut.value;
  const isAnonymised = store.job.value?.params.output?.anonymise;
  const setCut = (changed: Cut | undefined): void => {
    store.cut.value = changed;
  };
  return (
    <div class="toolbar">
      <Choice<Mode>
        label="Comparison"
        options={[
          { value: "side", name: "Side by side" },
          { value: "overlay", name: "Overlay", disabled: !canCompare },
          { value: "distance", name: "Distance", disabled: !canCompare || isAnonymised },
        ]}
        value={mode}
        onChange={(chosen) => {
          store.mode.value = chosen;
        }}
      />
      <button
        type="button"
        class="quiet"
        aria-pressed={Boolean(cut)}
        onClick={() => setCut(cut ? undefined : cutAcross(1))}
      >
        <Icon name="section" /> <span>Section</span>
      </button>
      {cut && (
        <div class="cut">
          <Choice
            label="Axis of the section"
            options={AXES.map((value) => ({ value, name: "XYZ".charAt(value) }))}
            value={cut.axis}
            onChange={(axis) => setCut(cutAcross(axis))}
          />
          <input
            type="range"
            aria-label="Position of the section"
            min={0}
            max={1}
            step={0.002}
            value={cut.share}
            onInput={({ currentTarget }) => setCut({ ...cut, share: currentTarget.valueAsNumber })}
          />
          <output>{position(viewer, cut)}</output>
          <IconButton
            icon="flip"
            label="Show the other side"
            onClick={() => setCut({ ...cut, flipped: !cut.flipped })}
          />
        </div>
      )}
      <button type="button" class="quiet fit" onClick={() => viewer.fit()}>
        <Icon name="fit" /> <span>Fit</span>
      </button>
    </div>
  );
}

function position({ bounds }: Viewer, { axis, share }: Cut): string {
  if (bounds.isEmpty()) return "";
  const along = bounds.min.clone().lerp(bounds.max, share).getComponent(axis);
  return length(Number(along.toFixed(2)));
}
