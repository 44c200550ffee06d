import { count, duration, element, size } from "./page.js";
import { stageTable, timeline } from "./timeline.js";

/** @typedef {{title: string, done: number, total: number}} Progress */
/** @typedef {{share: number, cpu_seconds_left: number, seconds_left: ?number, waiting: ?string}} Outlook */
/** @typedef {{id: string, name: string, state: string, submitted: string, updated: string, progress: ?Progress, outlook: ?Outlook,
 *   error: ?string, headline: ?string, warnings: string[]}} Job */
/** @typedef {{history: import("./timeline.js").History, files: {name: string, size: number, url: string}[]}} Details */
/** @typedef {{toggle: () => void, cancel: () => void, report: () => void, remove: () => void}} Actions */
/** @typedef {{address: string, role: string, status: string, threads: number, version: ?string, instruction_set: ?string,
 *   busy_threads: ?number, memory_bytes: ?number, memory_limit_bytes: ?number, note: ?string}} Member */

export const isActive = (/** @type {Job} */ job) => job.state === "queued" || job.state === "running";

const pill = (/** @type {string} */ state) => element("span", { className: `state ${state}` }, state);
const alert = (/** @type {?string} */ text, kind = "") => text && element("p", { className: `alert ${kind}` }, text);

/** @param {Job} job @param {?Details} details Null while they are folded away. @param {Actions} actions */
export function jobCard(job, details, actions) {
  const button = (name, label) => element("button", { name, onclick: actions[name] }, label);
  const taken = isActive(job) ? "" : `, took ${duration((new Date(job.updated) - new Date(job.submitted)) / 1000)}`;
  const warned = job.warnings.length ? `, ${count(job.warnings.length, "warning")}` : "";
  return element("article", { id: job.id, className: "card" },
    element("div", { className: "line" },
      element("strong", {}, job.name),
      pill(job.state),
      element("span", { className: "buttons last" },
        job.state === "done" && button("report", "Report"),
        button("toggle", details ? "Less" : "Details"),
        isActive(job) ? button("cancel", "Cancel") : button("remove", "Delete"))),
    element("div", { className: "quiet" }, element("code", {}, job.id), `, submitted ${new Date(job.submitted).toLocaleString()}${taken}${warned}`),
    isActive(job) && progress(job),
    alert(job.outlook?.waiting),
    alert(job.error, "error"),
    job.headline && element("p", {}, job.headline),
    details && unfolded(job, details));
}

/** @param {Job} job */
function progress({ progress, outlook }) {
  const share = outlook?.share ?? 0;
  const left = outlook?.seconds_left ? `, about ${duration(outlook.seconds_left)} left` : "";
  return element("div", { className: "progress" },
    element("progress", { value: share, ariaLabel: "The whole job" }),
    element("div", { className: "line" },
      element("span", {}, `${Math.floor(100 * share)}% of the job${left}`),
      progress && element("span", { className: "last" }, `${progress.title}: ${progress.done} of ${progress.total}`)));
}

/** @param {Job} job @param {Details} details */
function unfolded(job, { history, files }) {
  const part = (title, ...content) => element("div", {}, element("h3", {}, title), ...content);

  // The status is newer than the history. And a job that was resumed has steps from before, which would squeeze the rest.
  const stages = history.stages.map((stage, index) =>
    index === history.stages.length - 1 && stage.title === job.progress?.title ? { ...stage, ...job.progress } : stage);
  const spans = history.spans.filter(span => 1000 * span.ended >= new Date(job.submitted));
  const link = file => element("li", {},
    element("a", { href: file.url, download: file.name.split("/").pop() }, file.name),
    element("span", { className: "quiet" }, ` ${size(file.size)}`));
  return element("div", { className: "details" },
    job.warnings.length > 0 && part("Warnings", ...job.warnings.map(warning => alert(warning))),
    stages.length > 0 && part("Stages", stageTable(stages)),
    spans.length > 0 && part("Steps by node", timeline(history, spans)),
    files.length > 0 && part("Downloads", element("ul", { className: "files" }, ...files.map(link))));
}

/** @param {Member} member */
export function memberCard(member) {
  const gauge = (label, value, max, text) =>
    element("div", { className: "gauge" }, element("span", {}, label), element("progress", { value, max, ariaLabel: label }), element("span", {}, text));
  const { threads, busy_threads: busy, memory_bytes: used, memory_limit_bytes: limit } = member;
  return element("article", { id: member.address, className: "card" },
    element("div", { className: "line" }, element("strong", {}, member.role), pill(member.status), element("code", {}, member.address)),
    element("div", { className: "quiet" }, [`ActorGeo ${member.version}`, member.instruction_set].filter(Boolean).join(", ")),
    threads > 0 && gauge("Load", busy, threads, `${busy} of ${count(threads, "thread")}`),
    limit > 0 && gauge("Memory", used, limit, `${size(used)} of ${size(limit)}`),
    alert(member.note));
}
