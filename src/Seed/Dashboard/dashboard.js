import { isActive, jobCard, memberCard } from "./cards.js";
import { byId, count, duration, element, patch } from "./page.js";

/** @typedef {import("./cards.js").Job} Job */

/** Of the jobs that have ended, only the latest are listed until more are asked for. */
let mostEnded = 10;

/** By id, whether a job's details are unfolded. The first job that is seen running unfolds by itself. @type {Map<string, boolean>} */
const unfolded = new Map();

/** By id, the details of a job that has ended, for as long as the ticket in their links lasts. @type {Map<string, object>} */
const kept = new Map();

/** @param {string} path @param {string} method */
async function api(path, method = "GET") {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/v1/${path}`, { method, headers: token ? { Authorization: `Bearer ${token}` } : {} });
  byId("sign-in").hidden = response.status !== 401;
  if (response.status === 401) throw new Error(token ? "That token was refused." : "This cluster needs its token.");
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The seed's proxy answers ${response.status}. Trying again.`);
}

const json = async (/** @type {string} */ path, method = "GET") => (await api(path, method)).json();

/** Runs something, and shows what goes wrong. @param {() => Promise<unknown>} action @param {string} place */
async function attempt(action, place = "notice") {
  try {
    await action();
    byId(place).hidden = true;
  } catch (error) {
    byId(place).textContent = error instanceof TypeError ? "The seed does not answer. Trying again." : error.message;
    byId(place).hidden = false;
  }
}

/** @param {Job} job */
async function showReport(job) {
  const frame = byId("report").querySelector("iframe");
  URL.revokeObjectURL(frame.src);
  frame.src = URL.createObjectURL(await (await api(`jobs/${job.id}/results/report.html`)).blob());
  byId("report").showModal();
}

/** @param {Job} job @returns {Promise<import("./cards.js").Details>} */
async function detailsOf(job) {
  const known = kept.get(job.id);
  if (known?.updated === job.updated && Date.now() - known.time < 120_000) return known;
  const details = { history: await json(`jobs/${job.id}/history`), files: [], updated: job.updated, time: Date.now() };
  if (job.state === "done") {
    const [files, ticket] = await Promise.all([json(`jobs/${job.id}/results`), json(`jobs/${job.id}/tickets`, "POST")]);
    const url = file => `api/v1/jobs/${job.id}/results/${file.name.split("/").map(encodeURIComponent).join("/")}?ticket=${ticket.value}`;
    const isFigure = file => file.name.startsWith("figures/");
    details.files = files.map(file => ({ ...file, url: url(file) })).sort((a, b) => isFigure(a) - isFigure(b));
    kept.set(job.id, details);
  }
  return details;
}

/** @param {Job} job */
async function card(job) {
  const act = action => async () => {
    await attempt(action, "refusal");
    await attempt(refresh);
  };
  return jobCard(job, unfolded.get(job.id) ? await detailsOf(job) : null, {
    toggle: act(async () => unfolded.set(job.id, !unfolded.get(job.id))),
    report: act(() => showReport(job)),
    cancel: act(() => api(`jobs/${job.id}/cancel`, "POST")),
    remove: act(async () => confirm(`Delete ${job.name}, with its results?`) && api(`jobs/${job.id}`, "DELETE")),
  });
}

/** @param {Job[]} active @param {import("./cards.js").Member[]} members */
function summary(active, members) {
  const nodes = members.filter(member => member.threads > 0);
  const threads = nodes.reduce((sum, node) => sum + node.threads, 0);
  const work = active.reduce((sum, job) => sum + (job.outlook?.cpu_seconds_left ?? 0), 0);
  return `${count(active.length, "job")} in the queue; ${count(threads, "thread")} on ${count(nodes.length, "node")}.`
    + (work > 0 ? ` About ${duration(work)} of CPU time is still needed.` : "")
    + (nodes.length ? "" : " Jobs wait until a node joins: start one with actorgeo node.");
}

async function refresh() {
  /** @type {[Job[], import("./cards.js").Member[]]} */
  const [jobs, members] = await Promise.all([json("jobs"), json("members")]);
  const active = jobs.filter(isActive);
  if (unfolded.size === 0 && active.length > 0) unfolded.set(active[0].id, true);
  const listed = jobs.slice(0, active.length + mostEnded);
  const cards = await Promise.all(listed.map(card));
  if (listed.length < jobs.length) cards.push(element("button", { onclick: () => (mostEnded += 50) }, "Show older jobs"));
  if (jobs.length === 0) cards.push(element("p", { className: "card" }, `None yet. Send one with: actorgeo run JOB --cluster ${location.origin}`));
  byId("summary").textContent = summary(active, members);
  patch(byId("jobs"), cards);
  patch(byId("members"), members.sort((a, b) => a.role.localeCompare(b.role)).map(memberCard));
  byId("cluster").hidden = false;
}

byId("close").onclick = () => byId("report").close();
byId("sign-in").onsubmit = event => {
  event.preventDefault();
  sessionStorage.setItem("token", byId("token").value.trim());
  attempt(refresh);
};
for (;;) {
  if (!document.hidden) await attempt(refresh);
  await new Promise(resolve => setTimeout(resolve, 1000));
}
