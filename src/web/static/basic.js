// The page of a build without Node: it runs jobs and shows their pictures. It is served as it is.

/** @typedef {import("../page/api/types").Job} Job */

const JOBS_SHOWN = 5;
const REFRESH_MILLISECONDS = 1500;

/**
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
function find(parent, selector, kind) {
  const found = parent.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page lacks ${selector}`);
  return found;
}

const form = find(document, "form", HTMLFormElement);
const error = find(document, "#error", HTMLElement);
/** @type {Map<string, HTMLElement>} By id and status. */
const cards = new Map();
let timer = 0;

/** @type {(name: string) => string} */
const typed = (name) => String(new FormData(form).get(name)).trim();

/** @type {(path: string, init?: RequestInit) => Promise<Response>} */
async function send(path, init) {
  const headers = typed("key") ? { authorization: `Bearer ${typed("key")}` } : undefined;
  const reply = await fetch(`v1/${path}`, { ...init, headers });
  if (!reply.ok) throw new Error((await reply.json()).detail);
  return reply;
}

/** @type {(work: () => Promise<void>) => Promise<void>} */
async function attempt(work) {
  error.textContent = "";
  await work().catch((cause) => {
    error.textContent = cause.message;
  });
}

/** @type {(job: Job) => Promise<void>} */
async function download(job) {
  const reply = await send(`jobs/${job.id}/result`);
  const link = document.createElement("a");
  const disposition = reply.headers.get("content-disposition") ?? "";
  link.download = /filename="([^"]+)"/.exec(disposition)?.[1] ?? job.name;
  link.href = URL.createObjectURL(await reply.blob());
  link.click();
}

/** @type {(job: Job) => HTMLElement} */
function card(job) {
  const template = find(document, "#job", HTMLTemplateElement);
  const made = find(document.importNode(template.content, true), "article", HTMLElement);
  const [badge, summary] = [find(made, ".badge", HTMLElement), find(made, "p", HTMLElement)];
  find(made, "h2", HTMLElement).textContent = job.name;
  badge.textContent = job.status;
  badge.classList.add(job.status);
  summary.textContent = job.error?.detail ?? "";
  if (!job.metrics) return made;

  const { faces_before, faces_after } = job.metrics;
  summary.textContent = [
    faces_before ? `${faces_before} faces became ${faces_after}.` : `${faces_after} faces.`,
    job.containment?.verdict === "proven"
      ? "The result contains the original."
      : `The result is not proven to contain the original: ${job.containment?.reason ?? "an earlier version made it"}.`,
    ...(job.warnings ?? []).map(
      ({ component, message, count = 1 }) =>
        `\n${component ?? "Note"}${count > 1 ? ` and ${count - 1} more` : ""}: ${message}`,
    ),
  ].join(" ");
  const [picture, button] = [
    find(made, "img", HTMLImageElement),
    find(made, "button", HTMLElement),
  ];
  button.hidden = false;
  button.onclick = () => attempt(() => download(job));
  void attempt(async () => {
    picture.src = URL.createObjectURL(await (await send(`jobs/${job.id}/preview.png`)).blob());
    picture.hidden = false;
  });
  return made;
}

/** @type {() => Promise<void>} */
async function list() {
  /** @type {{jobs: Job[]}} */
  const { jobs } = await (await send(`jobs?limit=${JOBS_SHOWN}`)).json();
  const shown = jobs.map((job) => {
    const key = `${job.id} ${job.status}`;
    const element = cards.get(key) ?? card(job);
    cards.set(key, element);
    return element;
  });
  find(document, "#jobs", HTMLElement).replaceChildren(...shown);
  clearTimeout(timer);
  if (jobs.some(({ status }) => status === "queued" || status === "running")) {
    timer = setTimeout(() => attempt(list), REFRESH_MILLISECONDS);
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const params = {
    keep: typed("keep") ? [typed("keep")] : [],
    alpha_sim: { feature_size: typed("size") || "auto" },
  };
  const body = new FormData();
  body.append("file", new FormData(form).get("file") ?? "");
  body.append("params", JSON.stringify(params));
  void attempt(() => send("jobs", { method: "POST", body }).then(list));
});
find(form, "[name=key]", HTMLElement).onchange = () => attempt(list);
void attempt(list);

export {};
