// The connectors that a job kept, and where each is plugged.

import type { VNode } from "preact";
import type { Connector, Point } from "../api/types";
import { outline, report, reveal } from "../state/store";
import { counted, figure } from "./words";

/** The report has them all. */
const MOST_SHOWN = 100;

export function Connectors(): VNode | null {
  const all = report.value?.connectors ?? [];
  if (!all.length) return null;
  return (
    <details>
      <summary>{counted(all.length, "connector")}</summary>
      <div class="stack">
        {all.slice(0, MOST_SHOWN).map((connector) => (
          <OneConnector key={connector.path} connector={connector} />
        ))}
        {all.length > MOST_SHOWN && <small>The report lists the others.</small>}
      </div>
    </details>
  );
}

function OneConnector({ connector }: { connector: Connector }): VNode {
  const { path, port, mating_point, direction, free_length } = connector;
  const component = outline.value.byPath.get(path);
  const listed = (point: Point): string => point.map((each) => +each.toFixed(2)).join(", ");
  return (
    <div>
      <button
        type="button"
        class="quiet"
        disabled={!component}
        onClick={() => component && reveal(component)}
      >
        {port.slice(port.lastIndexOf("/") + 1)}
      </button>
      <small>
        At {listed(mating_point)} mm, towards {listed(direction)}
        {free_length !== null && `; ${figure(free_length)} mm free`}
      </small>
    </div>
  );
}
