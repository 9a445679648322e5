// The slider over a job's levels.

import type { VNode } from "preact";
import type { Job, Level } from "../api/types";
import { showLevel } from "../state/actions";
import { level as current, report } from "../state/store";
import { counted, length } from "./words";

export function LevelSlider({ job }: { job: Job }): VNode | null {
  const [levels, shown] = [report.value?.levels ?? [], current.value];
  if (!shown || levels.length < 2) return null;
  return (
    <label class="field">
      <span class="row spread">
        Level {shown.level}
        <span class="muted">{setting(shown)}</span>
      </span>
      <input
        type="range"
        aria-label="Level"
        aria-valuetext={`${setting(shown)}, ${counted(shown.metrics.faces_after, "face")}`}
        min={0}
        max={levels.length - 1}
        value={shown.level}
        onInput={({ currentTarget }) => {
          const wanted = levels[currentTarget.valueAsNumber];
          if (wanted) showLevel(job, wanted);
        }}
      />
    </label>
  );
}

function setting({ lod, feature_size: size, metrics }: Level): string {
  const share = lod === null ? [] : [`${Math.round(100 * (metrics.lod ?? lod))}% of the features`];
  const sizes =
    size === null ? [] : [`feature size ${typeof size === "number" ? length(size) : size}`];
  return [...share, ...sizes].join(", ");
}
