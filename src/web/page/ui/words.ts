// Figures and codes in plain words.

import type { ComponentReport, Job, Labels, Status } from "../api/types";
import type { Mark } from "../state/marks";

export const METHODS: Record<string, { name: string; hint: string; made: string }> = {
  alpha_sim: {
    name: "Envelope (α-SIM)",
    hint: "A plain solid around the real part. Small holes and gaps close.",
    made: "an envelope",
  },
  feature_lod: {
    name: "Remove features",
    hint: "Keeps the true faces, and takes the least important features away.",
    made: "fewer features",
  },
  midsurface: {
    name: "Mid-surfaces",
    hint: "For analysis: thin walls become surfaces, and slender solids lines.",
    made: "thinned",
  },
  hull: {
    name: "Convex hull",
    hint: "As if wrapped in foil: no holes or hollows.",
    made: "a hull",
  },
  cylinder: { name: "Cylinder", hint: "The tightest cylinder.", made: "a cylinder" },
  box: { name: "Box", hint: "The tightest box, at any angle.", made: "a box" },
  keep: { name: "No change", hint: "Only leaves out what you remove.", made: "untouched" },
};

export const MARK_WORDS: Record<Mark, { verb: string; done: string; hint: string }> = {
  keep: { verb: "Keep", done: "kept", hint: "Pass it on untouched, as a connector needs" },
  remove: { verb: "Remove", done: "removed", hint: "Leave it out of the result" },
  lock: { verb: "Lock", done: "locked", hint: "Exempt it from the method and every threshold" },
};

export const STATUS_WORDS: Record<Status, string> = {
  queued: "Waiting",
  running: "Running",
  succeeded: "Done",
  failed: "Failed",
  cancelled: "Cancelled",
};

const STAGES: Record<string, string> = {
  read: "Reading the file",
  mesh: "Meshing the parts",
  simplify: "Simplifying",
  write: "Writing the result",
  check: "Checking the result",
};

const WARNINGS: Record<string, string> = {
  stepped_down: "Plainer than you asked for",
  standoff_exceeded: "Farther from the original than allowed",
  small_hole_kept: "A small hole stays open",
  pattern_unmatched: "A pattern matches nothing",
  connector_not_kept: "This looks like a connector",
  connector_blocked: "No plug fits this connector",
  plug_room_not_free: "The room for a plug is not free",
  no_connectors: "No connector was found",
  hole_not_kept: "A hole was closed",
  setting_ignored: "A setting has no effect",
  kept_component_buried: "Kept, but inside an envelope",
  unreadable_part: "A part cannot be read",
  faces_lost: "Some faces cannot be read",
  input_ignored: "A setting has no effect",
  features_not_removed: "Some features stayed",
  features_incomplete: "Not every feature was found",
  hidden_not_removed: "Hidden detail stayed",
  lod_out_of_range: "That level cannot be reached",
  volume_differs: "The thicknesses do not add up",
  history_not_merged: "The history could not be reordered",
  impossible_volume: "A part's mass cannot be trusted",
  no_faces: "A part has no faces",
  damaged_file: "The file is damaged",
  encoding_guessed: "Names may be misread",
  cross_check_failed: "A second reader disagrees",
};

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? "" : "."}`;
}

export function warningTitle(code: string): string {
  return WARNINGS[code] ?? sentence(code.replaceAll("_", " ")).slice(0, -1);
}

export function activity({ status, progress }: Job): string {
  if (status === "queued" || !progress) return "Waiting for a worker";
  const stage = STAGES[progress.stage] ?? "Working";
  return progress.total > 1
    ? `${stage}: ${whole(progress.done)} of ${whole(progress.total)}`
    : stage;
}

export function fate({ method, feature_size, abstraction, metrics }: ComponentReport): string {
  if (!metrics.parts_after) return "left out";
  if (abstraction) {
    const { mid_surfaces, centre_lines, solids } = abstraction;
    const counts = {
      "mid-surface": mid_surfaces.length,
      "centre-line": centre_lines.length,
      solid: solids,
    };
    return Object.entries(counts)
      .flatMap(([noun, count]) => (count ? counted(count, noun) : []))
      .join(", ");
  }
  const size =
    feature_size && method === "alpha_sim" ? `, feature size ${length(feature_size)}` : "";
  return `${METHODS[method]?.made ?? method}, ${counted(metrics.faces_after, "face")}${size}`;
}

export function whole(count: number): string {
  return Math.round(count).toLocaleString("en");
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** To three digits, or to a whole number if that has more. */
export function figure(value: number): string {
  const text = Math.abs(value) < 100 ? String(Number(value.toPrecision(3))) : whole(value);
  return text.replace("-", "−");
}

export function length(millimetres: number): string {
  return `${figure(millimetres)} mm`;
}

export function fileSize(bytes: number): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 3);
  return `${figure(bytes / 1000 ** step)} ${["B", "kB", "MB", "GB"][step]}`;
}

/** Such as "96% fewer". `less` is the word for a fall. */
export function change(before: number, after: number, less: string): string {
  if (after >= 2 * before && before > 0)
    return `${Number((after / before).toPrecision(2))}× as much`;
  const percent = before > 0 ? (100 * Math.abs(after - before)) / before : 0;
  if (percent < 0.5) return "the same";
  // Something is always left, so this never rounds up to all.
  const shown =
    after < before && percent > 99 ? Math.floor(10 * percent) / 10 : Math.round(percent);
  return `${shown}% ${after < before ? less : "more"}`;
}

export function when(timestamp: string): string {
  return new Date(timestamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** Whatever says more than the name does. */
export function identity(component: Labels & { name: string }): string[] {
  const { name, part_number, revision, instance_name } = component;
  const all = [
    instance_name !== name && instance_name,
    part_number && part_number !== name && `No. ${part_number}`,
    revision && `Rev. ${revision}`,
  ];
  return all.filter((text): text is string => Boolean(text));
}
